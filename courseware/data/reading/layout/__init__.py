"""Which columns of a table hold the times, the places and the counts that were asked for."""
