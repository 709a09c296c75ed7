"""What lasts: the journal, writers' profiles, the search catalogue and the sync folder."""
