"""Still pictures: the course's style, the pieces that figures share, and the diagnostic plot."""
