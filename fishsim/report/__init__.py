"""What a run leaves behind for people: folders of figures, and tables in words."""
