"""Line-printer pages and PDF plates."""
