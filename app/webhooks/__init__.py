"""Calls to the receivers of webhooks: where they may go, and how one is made."""
