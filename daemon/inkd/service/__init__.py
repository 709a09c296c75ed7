"""The daemon: capture, reading and publishing, each at its own pace."""
