"""The handlers: `links` for pages and data, `seealso` for that protocol, the `validator` and `health`."""
