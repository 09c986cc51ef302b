"""The search. It knows nothing of HTTP, pydantic or jobs."""
