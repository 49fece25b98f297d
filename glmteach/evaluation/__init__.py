"""What stands behind `Model`: its caches, its derived models, and faster forms of `Rows`."""
