"""What all formats share: limits, containers, XML, numbers, times, and the making of pages."""
