"""What stands behind `Model`: its checked data, its caches, and faster or safer forms of `Rows`."""
