"""The loop that analyses, reinforces and grows until every size settles."""
