const MASK = "[REDACTED]";

/** Keys and tokens that their issuers give a known form. */
const TOKENS = [
  /sk-(?:ant-|proj-|svcacct-|admin-|or-)[\w-]{16,}|sk-(?=[\w-]{0,200}?[A-Za-z\d]{20})[\w-]+/, // Anthropic, OpenAI
  /gh[pousr]_[A-Za-z\d]{20,}|github_pat_\w{20,}|gl(?:pat|rt|dt|ptt)-[\w.-]{19,}\w/, // GitHub, GitLab
  /(?:AKIA|ASIA)[A-Z\d]{16}\b/, // AWS
  /AIza[\w-]{30,}|ya29\.[\w.-]{20,}|GOCSPX-[\w-]{20,}/, // Google
  /(?:xox[abcdeprs]|xapp)-[\w-]{10,}/, // Slack
  /[sr]k_(?:live|test)_[A-Za-z\d]{16,}|whsec_[\w+/=]{20,}/, // Stripe, Standard Webhooks
  /npm_[A-Za-z\d]{30,}|pypi-AgE[\w-]{30,}|dckr_pat_[\w-]{20,}|hf_[A-Za-z\d]{30,}/, // package and model registries
  /SG\.[\w-]{16,}\.[\w-]{16,}|SK[a-f\d]{32}\b|\d{8,10}:AA[\w-]{33}/, // SendGrid, Twilio, Telegram
  /(?:gsk_|xai-|pplx-|r8_|ntn_|lin_api_|shp(?:at|ss|ca)_|do[opr]_v1_|sbp_)[A-Za-z\d]{30,}/, // other services
  /hvs\.[\w-]{24,}|AGE-SECRET-KEY-1[A-Z\d]{50,}/, // Vault, age
  /(?<![_-])eyJ[\w-]{8,}\.eyJ[\w-]{4,}\.[\w-]*/, // JSON Web Tokens
  /relay_(?=[\w-]{0,42}[A-Z])[\w-]{43,}/, // Relay
];
const TOKEN = new RegExp(`(?<![A-Za-z\\d])(?:${TOKENS.map(({ source }) => source).join("|")})`, "g");

/** Up to its end line, or as far as it was pasted. */
const PRIVATE_KEY =
  /-----BEGIN [A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?:(?:[^-]|-(?!----)){0,16000}-----END [A-Z ]{1,50}-----|(?:(?:\s|\\n)+[\w+/=]{16,})*)/g;

/** Secrets that are known by what stands before them, which is the first group and stays. */
const AFTER_LABEL = [
  /(:\/\/[^\s:/@]{0,200}:)(?![$<{*])[^\s/]{1,200}(?=@)/g,
  /(hooks\.slack\.com\/services\/|discord(?:app)?\.com\/api\/webhooks\/)[\w/-]{20,}/g,
  /(\bBearer )(?=[\w.~+/-]{0,200}\d)[\w.~+/-]{16,}=*/gi,
  /(\bAuthorization["']?: ?["']?(?:Basic|Bearer|Token) )(?![A-Z_]+\b)[\w.~+/-]{12,}=*/g,
  // An environment variable takes any value but a reference to another.
  /((?:SECRET|TOKEN|PASSWORD|PASSWD|PASSCODE|(?:API|ACCESS|SECRET|PRIVATE|SIGNING)_?KEY)=["']?)(?![$<{[])[^\s"'`]{6,}/g,
  // In code the value is often a name, so it must be quoted or hold a digit.
  /((?:secret|token|password|passwd|(?:api|access|secret|private|account)[_-]?key)["']? {0,3}[:=] {0,3}["']?)(?=[\w+/~!@#%^&*-]{0,100}\d)[\w+/~!@#%^&*=-]{8,500}(?![\w.]{0,100}\()/gi,
  /((?:secret|password|passwd|api[_-]?key)["']? {0,3}[:=] {0,3}["'])(?![$<{[])[^\s"']{8,200}(?=["'])/gi,
];

export function maskSecrets(text: string): string {
  const withoutTokens = text.replace(PRIVATE_KEY, MASK).replace(TOKEN, MASK);
  return AFTER_LABEL.reduce((masked, pattern) => masked.replace(pattern, `$1${MASK}`), withoutTokens);
}
