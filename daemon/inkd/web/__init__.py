"""The live page, the whiteboard, the kiosk, and the HTTP API."""
