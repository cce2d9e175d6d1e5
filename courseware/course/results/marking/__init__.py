"""The marking page: queues of things that need a person, and the server that shows them."""
