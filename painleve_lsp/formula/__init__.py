"""Elements of the algebra as trees of the model, in the forms in which people write them."""
