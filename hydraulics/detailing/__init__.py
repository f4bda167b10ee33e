"""Wells on the water network and the parts inside them."""
