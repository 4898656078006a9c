"""The bench page. The browser keeps what was typed and sends all of it with each request."""
