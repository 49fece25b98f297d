"""Two changes to the loop: `negative_binomial` for overdispersion, and `firth` for separation."""
