"""Pictures of results, fronts and tables. Nothing here touches pyplot's global state."""
