"""Files of telegrams, fields and recordings, as people and tools save them."""
