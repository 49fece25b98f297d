"""The command line, for those who teach with the course or change it.

`cli` reads the command, and gives it to `handing_out`, `running`, `publishing` or `lab`.
"""
