import { beforeAll, describe, expect, test } from "bun:test";
import { saveNotes } from "./notes.ts";

/** Each row is a note, and then queries for which it must come first, with every other note here against it. */
const KINDS = {
  "words of any length": [
    ["The db was slow all night.", "db", "DB"],
    ["We wrote the driver in C after all.", "C", "driver in c"],
    ["Plots are made with R.", "R"],
    ["Pneumonoultramicroscopicsilicovolcanoconiosis is long.", "pneumonoultramicroscopicsilicovolcanoconiosis"],
    [`The key is ${"ab12".repeat(60)} for now.`, "ab12".repeat(60)],
    ["To be or not to be.", "to be or not to be"],
    ["Ask IT for a new badge.", "IT", "who in IT?"],
    ["Shipped it 🚀 at last", "🚀"],
    ["The flag 🇯🇵 and a thumb 👍🏽", "🇯🇵", "👍"],
  ],
  "scripts without spaces": [
    ["来週、東京の本社で会議をします。", "東京", "本社", "東京での会議はいつですか？"],
    ["京都の東にある寺を訪ねた。", "京都", "寺"],
    ["うちの猫は窓辺で寝るのが好きだ。", "猫", "猫はどこで寝る？"],
    ["データベースのバックアップを毎晩取得する。", "バックアップ", "ﾊﾞｯｸｱｯﾌﾟ", "データ", "ばっくあっぷ"],
    ["昨日は寿司を食べました。", "食べる", "何を食べた？"],
    ["ユーザーインターフェースを見直す。", "ユーザー", "ユーザ", "インターフェース"],
    ["古いコンピュータを処分した。", "コンピューター"],
    ["ありがとうと伝えてください。", "ありがとう"],
    ["我们决定把缓存迁移到新的集群。", "缓存", "为什么要迁移缓存？", "集群"],
    ["서울에서 회의를 했습니다.", "서울", "회의는 어디에서?", "회의".normalize("NFD")],
    ["พรุ่งนี้เราจะไปเชียงใหม่ด้วยรถไฟ", "เชียงใหม่", "รถไฟ", "ไปเชียงใหม่อย่างไร"],
    ["OAuthのリフレッシュトークンが失効した。", "oauth トークン", "OAuthの失効", "why did the OAuth トークン expire?"],
    ["第3四半期の売上は120億円だった。", "120億円", "第３四半期"],
  ],
  "scripts with spaces": [
    ["Мы перенесли сервер в Москву. Ёлка стоит.", "СЕРВЕР", "елка", "Москва", "где серверы?"],
    ["Η οδός είναι κλειστή.", "ΟΔΟΣ", "οδος"],
    ["ذَهَبَ أَحْمَد إلى المدرسة", "احمد", "ذهب", "مدرسة"],
    ["שָׁלוֹם מירושלים", "שלום", "ירושלים"],
    ["मुझे हिन्दी किताब चाहिए", "किताब", "हिन्दी"],
    ["Die Datenbankverbindung wurde getrennt.", "Verbindung", "datenbank"],
  ],
  "either form of a letter": [
    ["Lunch at the café.", "cafe", "CAFÉ", "café".normalize("NFD")],
    ["A naïve Zürich plan.".normalize("NFD"), "naive", "Zürich"],
    ["The jalapeno sauce.", "jalapeño"],
    ["Ｋｕｂｅｒｎｅｔｅｓ　１２３４", "kubernetes", "1234"],
    ["Terraform state is locked.", "Ｔｅｒｒａｆｏｒｍ"],
    ["ｶﾞｲﾄﾞを読む", "ガイド", "ガイド".normalize("NFD")],
    ["Hauptstraße in Łódź", "HAUPTSTRASSE", "lodz"],
    ["İSTANBUL ve Diyarbakır", "istanbul", "DIYARBAKIR"],
    ["Tiếng Việt ở Đà Nẵng", "da nang", "tieng viet"],
    ["The ﬁrewall is hy\u00adphen\u00adated.", "firewall", "hyphenated"],
    ["The pilot’s licence.", "pilot's", "pilot"],
  ],
  "other forms of an English word": [
    ["We are migrating the policies.", "migration", "migrated policy"],
    ["She bought two mice.", "buy", "mouse"],
    ["The child sings.", "children", "sang"],
    ["The nightly healthcheck failed.", "health check"],
    ["Turn on rate limiting.", "ratelimiting", "rate-limit"],
    ["Renew the certificate.", "certficate", "cert", "certificaet"],
  ],
  "part of an identifier, a path, a URL or a hash": [
    ["Call getUserById first.", "getUserById", "user by id", "get_user_by_id", "UserById", "getuser"],
    ["Set MAX_RETRY_COUNT to five.", "retry", "RETRY_COUNT", "maxRetryCount"],
    ["parseHTTPHeader2 is wrong.", "header", "parse http header"],
    ["See src/billing/invoice-totals.ts:42", "invoice-totals.ts", "billing/invoice", "src\\billing", "totals"],
    ["https://docs.example.org/guide/webhooks?page=7#signing", "example.org", "guide/webhooks", "hooks", "#signing"],
    ["Fixed in 9fceb02d0ae598e95dc970b74767f19372d61af8.", "9fceb02", "72d61af8", "what changed in 9fceb02?"],
    ["Reverted 4be1c7a yesterday.", "4be1c7a90d3f5e6b8a2c4d1e0f9b7a6c5d4e3f21"],
    ["Request 550e8400-e29b-41d4-a716-446655440000", "550e8400", "41d4-a716", "4466554"],
    ["Mail support@acme.test about it.", "support@acme.test", "acme"],
    [
      "TypeError: Cannot read properties of undefined (reading 'map')",
      "TypeError: Cannot read properties of undefined (reading 'length')\n    at render (app.js:10:3)",
    ],
    ["Draft: do not merge yet.", "DO NOT MERGE", "do NOT merge"],
    ["NOT NULL constraint failed: users.email", "NOT NULL constraint failed", 'error: "users.email" NOT NULL'],
  ],
  "punctuation that matters": [
    ["Secrets go in .env, never in git.", ".env", "where is the .env file?"],
    ["The env is staging; this env is shared.", "env"],
    ["The parser is in F#.", "F#", "f#"],
    ["Grade F, and F again.", "F"],
    ["Port it to C++ soon.", "C++"],
    ["Port it to C# soon.", "C#"],
    ['import { readFile } from "node:fs";', "node:fs"],
    ["On that node fs is full.", "node fs"],
    ["Use std::vector here.", "std::vector"],
    ["Push with --force only.", "--force"],
    ["The force of habit, sheer force.", "force"],
    ["Upgrade to 1.2.3 today.", "1.2.3", "v1.2.3"],
    ["Count 3, 2, 1, 2, 3.", "3, 2, 1"],
    ["Bind to 10.0.0.1 only.", "10.0.0.1"],
    ["Prefer a ?? b there.", "??"],
    ["Define __init__ and read $HOME.", "__init__", "$HOME"],
    ["Go home and init the home office.", "home"],
  ],
};

let find;
beforeAll(async () => {
  const texts = Object.values(KINDS).flatMap((rows) => rows.map(([text]) => [text, text]));
  ({ find } = await saveNotes(Object.fromEntries(texts), { shared: true }));
});

describe.each(Object.entries(KINDS))("%s", (_, rows) => {
  test.each(rows.flatMap(([text, ...queries]) => queries.map((query) => [query, text])))("%j", async (query, text) => {
    expect((await find(query))[0]).toBe(text);
  });
});

test.each(["zeppelin", "大阪", "都東", "", "   ", "?!?!", '""'])("%j finds nothing", async (query) => {
  expect(await find(query)).toEqual([]);
});
