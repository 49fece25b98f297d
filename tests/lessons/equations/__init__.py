"""The check of every numbered equation. `latex` computes an equation as the lesson prints it,
`worlds` finds its symbols' values by another route, and the other modules pair the two by number.
"""
