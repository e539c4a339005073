"""A large-neighbourhood search: good plans at any size, without proof."""
