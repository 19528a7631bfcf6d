"""The command line. Commands import the library inside their bodies, so --help is quick."""
