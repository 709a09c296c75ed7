from cyclopts import App

calibrate = App(name="calibrate", help="Learn a writer's hand, or a camera's view.")
calibrate.command(
    "inkd.cli.commands.calibrate_writer:calibrate_writer",
    name="writer",
    help="Write samples, from which your symbols and spacing are learnt.",
)
calibrate.command(
    "inkd.cli.commands.calibrate_camera:calibrate_camera",
    name="camera",
    help="Learn the marker's band and the sheet's corners.",
)
