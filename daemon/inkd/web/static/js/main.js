// Each module below attaches itself to its part of the page. They meet in core/state.js.

import { connect } from "./core/connection.js";
import "./core/following.js";
import "./ink/pointers.js";
import "./ink/remote_pens.js";
import "./ink/toolbar.js";
import "./review/editor.js";
import "./review/panels.js";
import "./review/stepping.js";
import "./shell/header.js";
import "./shell/keys.js";
import "./shell/kiosk.js";
import "./shell/library.js";

connect();
