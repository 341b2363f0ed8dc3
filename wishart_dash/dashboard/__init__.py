"""The browser application: Param state, one module a page, and the server."""
