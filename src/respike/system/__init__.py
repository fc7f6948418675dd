"""What respike needs from the computer: atomic files, the cache, the console, and facts about the machine."""
