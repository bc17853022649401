"""A folder for each family. The registry names the module that defines each PROGRAM."""
