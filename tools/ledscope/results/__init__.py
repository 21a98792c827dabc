"""What is concluded from events, as data that the command prints and the API returns."""
