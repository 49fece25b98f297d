"""How an answer is judged, for any exercise. Nothing here gives an answer away."""
