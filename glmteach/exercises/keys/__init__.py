"""Each exercise's answer, its likely mistakes and its second hint. These spoil the sheets."""
