"""The Stock, Fleet, Assessor and Manager, and the messages between them."""
