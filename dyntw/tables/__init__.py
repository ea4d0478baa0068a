"""Tables of partial solutions. They know nothing of trees."""
