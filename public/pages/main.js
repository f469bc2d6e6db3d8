import "./card-adding.js";
import "./card-dragging.js";
import "./card-menu.js";
import "./drafts.js";
import "./inbox.js";
import "./sending.js";
import "./uploads.js";
