"""Where the blocks of a gene lie, and which cuts free them."""
