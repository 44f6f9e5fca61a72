"""Rewrites a certificate in another format, and takes it to the file that the user named."""
