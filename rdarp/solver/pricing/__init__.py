"""Finds the routes of least price, over listed fragments or stop by stop."""
