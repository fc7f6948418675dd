"""The page of `respike assess`: its charts, its sentences and its template. All take the command's JSON as input."""
