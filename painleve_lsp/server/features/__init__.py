"""A file for each feature. pygls passes the server to a handler whose first parameter is named `ls`."""
