"""The forms of the Data page, and the changes that they make to the study."""
