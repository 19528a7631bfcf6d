"""Reading and writing scenario files and results folders."""
