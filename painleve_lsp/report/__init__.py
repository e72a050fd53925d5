"""Results and a Block, turned into what people and programs read. Imports no algebra."""
