// The `android.*` classes that the shell uses, in Java. Each records what the shell asks of it.

/** By binary name. `rec` adds an event. */
export const STAND_INS: Record<string, string> = {
  "android.os.Bundle": `class Bundle {
    final Map<String, String> values = new HashMap<>();
    public String getString(String key) { return values.get(key); }
    public void putString(String key, String value) { values.put(key, value); } }`,
  "android.content.res.Configuration":
    "class Configuration { public int uiMode = 0x11; public float fontScale = 1; }",
  "android.content.res.Resources":
    "class Resources { public Configuration getConfiguration() { return new Configuration(); } }",
  "android.webkit.CookieManager": `class CookieManager {
    public static CookieManager getInstance() { return new CookieManager(); }
    public void setAcceptThirdPartyCookies(WebView view, boolean on) { rec("thirdPartyCookies", on); }
    public void flush() { rec("flushCookies"); } }`,
  "android.os.Build": "class Build { public static class VERSION { public static int SDK_INT; } }",
  "android.util.Log": `class Log {
    public static int println(int level, String tag, String text) { rec("log", level, tag, text); return 0; }
    public static int w(String tag, String text, Throwable why) { return println(5, tag, text); } }`,
  "android.net.Uri": `class Uri {
    final String text;
    public Uri(String text) { this.text = text; }
    public String getScheme() { return java.net.URI.create(text).getScheme(); }
    public String getPath() { return java.net.URI.create(text).getPath(); }
    public String toString() { return text; }
    public Builder buildUpon() { Builder b = new Builder(); b.text = text; return b; }
    public static class Builder {
      String text;
      public Builder encodedAuthority(String host) { text = text.replaceFirst("//[^/?#]*", "//" + host); return this; }
      public String toString() { return text; } } }`,
  "android.content.res.AssetManager": `class AssetManager {
    public java.util.zip.ZipFile apk;
    public InputStream open(String name) throws IOException {
      var entry = apk.getEntry("assets/" + name);
      if (entry == null) throw new FileNotFoundException(name);
      return apk.getInputStream(entry); } }`,
  "android.content.Context": `class Context {
    public final AssetManager manager = new AssetManager();
    public Resources getResources() { return new Resources(); }
    public AssetManager getAssets() { return manager; } }`,
  "android.content.ClipData": `class ClipData {
    public String[] uris;
    public int getItemCount() { return uris.length; }
    public Item getItemAt(int i) { Item item = new Item(); item.uri = new Uri(uris[i]); return item; }
    public static class Item { Uri uri; public Uri getUri() { return uri; } } }`,
  "android.content.Intent": `class Intent {
    public String action, type; public Uri data; public ClipData clip; public List<String> more = new ArrayList<>();
    public Intent(String action, Uri data) { this.action = action; this.data = data; }
    public Uri getData() { return data; }
    public ClipData getClipData() { return clip; }
    public String getType() { return type; }
    public Intent setType(String type) { this.type = type; return this; }
    public Intent addCategory(String name) { more.add(name); return this; }
    public Intent putExtra(String name, boolean value) { more.add(name + "=" + value); return this; } }`,
  "android.graphics.Insets": "class Insets { public int left, top, right, bottom; }",
  "android.view.WindowInsets": `class WindowInsets {
    public static final WindowInsets CONSUMED = new WindowInsets();
    public Insets getInsets(int types) {
      Insets i = new Insets();
      if ((types & 7) == 7) { i.top = 24; i.right = 2; i.bottom = 48; }
      if ((types & 8) != 0) i.bottom = 300;
      if ((types & 128) != 0) i.left = 30;
      return i; }
    public static class Type {
      public static int systemBars() { return 7; }
      public static int ime() { return 8; }
      public static int displayCutout() { return 128; } } }`,
  "android.view.WindowInsetsController":
    "interface WindowInsetsController { void setSystemBarsAppearance(int value, int mask); }",
  "android.view.Window": `class Window {
    public void setDecorFitsSystemWindows(boolean fits) { rec("decorFits", fits); }
    public WindowInsetsController getInsetsController() { return (value, mask) -> rec("bars", value, mask); } }`,
  "android.view.View": `class View {
    public void setBackgroundColor(int color) {}
    public void setPadding(int l, int t, int r, int b) { rec("padding", l, t, r, b); }
    public void setOnApplyWindowInsetsListener(OnApplyWindowInsetsListener listener) {
      rec("consumed", listener.onApplyWindowInsets(this, new WindowInsets()) == WindowInsets.CONSUMED); }
    public interface OnApplyWindowInsetsListener { WindowInsets onApplyWindowInsets(View view, WindowInsets insets); } }`,
  "android.view.ViewGroup": `class ViewGroup extends View {
    public View child;
    public void addView(View view) { child = view; }
    public void removeAllViews() { child = null; } }`,
  "android.widget.FrameLayout":
    "class FrameLayout extends ViewGroup { public FrameLayout(Context c) {} }",
  "android.window.OnBackInvokedCallback":
    "interface OnBackInvokedCallback { void onBackInvoked(); }",
  "android.window.OnBackInvokedDispatcher": `interface OnBackInvokedDispatcher {
    void registerOnBackInvokedCallback(int priority, OnBackInvokedCallback callback);
    void unregisterOnBackInvokedCallback(OnBackInvokedCallback callback); }`,
  "android.app.Activity": `class Activity extends Context {
    public Intent intent; public View content; public final List<OnBackInvokedCallback> callbacks = new ArrayList<>();
    protected void onCreate(Bundle state) {}
    protected void onNewIntent(Intent intent) {}
    protected void onActivityResult(int request, int result, Intent data) {}
    protected void onPause() {}
    protected void onResume() {}
    protected void onDestroy() {}
    protected void onSaveInstanceState(Bundle state) {}
    public void onConfigurationChanged(Configuration configuration) {}
    public void finish() { rec("finish"); }
    public void recreate() { Bundle state = new Bundle(); onSaveInstanceState(state); onCreate(state); }
    public void create() { onCreate(null); onResume(); }
    public void deliver(Intent intent) { onNewIntent(intent); }
    public void deliverResult(int result, Intent data) { onActivityResult(1, result, data); }
    public void end() { onPause(); onDestroy(); }
    public void onBackPressed() { rec("leave"); }
    public Intent getIntent() { return intent; }
    public Window getWindow() { return new Window(); }
    public void setContentView(View view) { content = view; }
    public void startActivity(Intent i) {
      if (i.data.getScheme().equals("unknown")) throw new RuntimeException("no activity");
      rec("start", i.action, i.data, i.more); }
    public void startActivityForResult(Intent i, int request) {
      if (i.type.equals("unknown")) throw new RuntimeException("no activity");
      rec("choose", i.type, i.more); }
    public OnBackInvokedDispatcher getOnBackInvokedDispatcher() {
      if (Build.VERSION.SDK_INT < 33) throw new NoSuchMethodError();
      return new OnBackInvokedDispatcher() {
        public void registerOnBackInvokedCallback(int priority, OnBackInvokedCallback c) { callbacks.add(c); }
        public void unregisterOnBackInvokedCallback(OnBackInvokedCallback c) { callbacks.remove(c); } }; } }`,
  "android.webkit.ValueCallback": "interface ValueCallback<T> { void onReceiveValue(T value); }",
  "android.webkit.RenderProcessGoneDetail": "class RenderProcessGoneDetail {}",
  "android.webkit.ConsoleMessage": `class ConsoleMessage {
    public enum MessageLevel { TIP, LOG, WARNING, ERROR, DEBUG }
    public String text; public MessageLevel level;
    public String message() { return text; }
    public MessageLevel messageLevel() { return level; } }`,
  "android.webkit.WebResourceRequest": `interface WebResourceRequest {
    Uri getUrl(); boolean isForMainFrame(); Map<String, String> getRequestHeaders(); }`,
  "android.webkit.WebResourceResponse": `class WebResourceResponse {
    public String type; public int status; public Map<String, String> headers; public InputStream data;
    public WebResourceResponse(String type, String encoding, int status, String reason, Map<String, String> headers, InputStream data) {
      if (reason.isBlank() || status / 100 == 3) throw new IllegalArgumentException();
      this.type = type; this.status = status; this.headers = headers; this.data = data; } }`,
  "android.webkit.ServiceWorkerClient": `class ServiceWorkerClient {
    public WebResourceResponse shouldInterceptRequest(WebResourceRequest request) { return null; } }`,
  "android.webkit.ServiceWorkerController": `class ServiceWorkerController {
    public static ServiceWorkerClient client;
    public static ServiceWorkerController getInstance() { return new ServiceWorkerController(); }
    public void setServiceWorkerClient(ServiceWorkerClient given) { client = given; } }`,
  "android.webkit.WebViewClient": `class WebViewClient {
    public WebResourceResponse shouldInterceptRequest(WebView view, WebResourceRequest request) { return null; }
    public boolean shouldOverrideUrlLoading(WebView view, WebResourceRequest request) { return false; }
    public void doUpdateVisitedHistory(WebView view, String url, boolean isReload) {}
    public boolean onRenderProcessGone(WebView view, RenderProcessGoneDetail detail) { return false; } }`,
  "android.webkit.WebChromeClient": `class WebChromeClient {
    public boolean onConsoleMessage(ConsoleMessage message) { return false; }
    public boolean onShowFileChooser(WebView view, ValueCallback<Uri[]> callback, FileChooserParams params) { return false; }
    public static class FileChooserParams {
      public int mode; public String type;
      public int getMode() { return mode; }
      public Intent createIntent() { return new Intent("GET_CONTENT", null).setType(type); }
      public static Uri[] parseResult(int result, Intent i) { return result == -1 ? new Uri[] { i.data } : null; } } }`,
  "android.webkit.WebSettings": `class WebSettings {
    public void setJavaScriptEnabled(boolean on) { rec("javaScript", on); }
    public void setDomStorageEnabled(boolean on) { rec("domStorage", on); }
    public void setTextZoom(int percent) { rec("textZoom", percent); }
    public void setAllowFileAccess(boolean on) { rec("fileAccess", on); } }`,
  "android.webkit.WebView": `class WebView extends ViewGroup {
    public WebViewClient pages; public WebChromeClient chrome; public int depth;
    public WebView(Context context) {}
    public static void setWebContentsDebuggingEnabled(boolean on) { rec("debugging", on); }
    public WebSettings getSettings() { return new WebSettings(); }
    public void setWebViewClient(WebViewClient client) { pages = client; }
    public void setWebChromeClient(WebChromeClient client) { chrome = client; }
    public void setBackgroundColor(int color) { rec("background", Integer.toHexString(color)); }
    String url;
    public String getUrl() { return url; }
    public void loadUrl(String url) { rec("load", this.url = url); depth++; pages.doUpdateVisitedHistory(this, url, false); }
    public boolean canGoBack() { return depth > 1; }
    public void goBack() { rec("goBack"); depth--; pages.doUpdateVisitedHistory(this, "", false); }
    public void onPause() { rec("pause"); }
    public void onResume() {}
    public void destroy() { rec("destroy"); } }`,

  // Plays the system. Each line of input is a command, and gets one line of events.
  "host.Host": `class Host {
    static final List<String> events = new ArrayList<>();
    static Activity activity;
    public static void rec(Object... parts) { events.add(String.join(" ", Arrays.stream(parts).map(String::valueOf).toList())); }
    record Request(Uri getUrl, boolean isForMainFrame, Map<String, String> getRequestHeaders) implements WebResourceRequest {}
    static Intent link(String url) { return new Intent("VIEW", url.isEmpty() ? null : new Uri(url)); }

    /** As Chromium's InputStreamReader does, this skips to a range's start, and reads to the end. */
    static void send(WebResourceResponse response, String range) throws IOException {
      if (response == null) return;
      var bounds = java.util.regex.Pattern.compile("bytes=([0-9]*)-([0-9]*)").matcher(range);
      if (bounds.matches() && response.data.available() > 0) {
        long first = bounds.group(1).isEmpty() ? response.data.available() - Long.parseLong(bounds.group(2)) : Long.parseLong(bounds.group(1));
        if (first > 0) response.data.skipNBytes(first);
      }
      rec(response.status); rec(response.type); rec(response.headers.getOrDefault("Content-Range", ""));
      var body = new ByteArrayOutputStream();
      int first = response.data.read();
      if (first >= 0) body.write(first);
      response.data.transferTo(body);
      response.data.close();
      rec(Base64.getEncoder().encodeToString(body.toByteArray()));
    }

    static void obey(String[] a) throws Exception {
      WebView web = activity == null ? null : (WebView) ((ViewGroup) activity.content).child;
      switch (a[0]) {
        case "create" -> {
          Build.VERSION.SDK_INT = Integer.parseInt(a[2]);
          activity = (Activity) Class.forName("dev.plinth.shell.MainActivity").getConstructor().newInstance();
          activity.manager.apk = new java.util.zip.ZipFile(a[1]);
          activity.intent = link(a[3]);
          activity.create();
        }
        case "get" -> {
          var request = new Request(new Uri(a[1]), a[2].equals("main"), Map.of("accept", a[3], "range", a[4]));
          send(a[2].equals("worker") ? ServiceWorkerController.client.shouldInterceptRequest(request) : web.pages.shouldInterceptRequest(web, request), a[4]);
        }
        case "navigate" -> rec(web.pages.shouldOverrideUrlLoading(web, new Request(new Uri(a[1]), a[2].equals("main"), Map.of())));
        case "link" -> activity.deliver(link(a[1]));
        case "back" -> {
          if (Build.VERSION.SDK_INT < 33) activity.onBackPressed();
          else if (activity.callbacks.isEmpty()) rec("leave");
          else activity.callbacks.get(0).onBackInvoked();
        }
        case "console" -> {
          var message = new ConsoleMessage();
          message.level = ConsoleMessage.MessageLevel.valueOf(a[1]); message.text = a[2];
          web.chrome.onConsoleMessage(message);
        }
        case "choose" -> {
          var params = new WebChromeClient.FileChooserParams();
          params.type = a[1]; params.mode = Integer.parseInt(a[2]);
          rec(web.chrome.onShowFileChooser(web, uris -> rec("chosen", Arrays.toString(uris)), params));
        }
        case "chosen" -> {
          Intent data = a.length == 1 ? null : link(a[1]);
          if (a.length > 2) (data.clip = new ClipData()).uris = Arrays.copyOfRange(a, 1, a.length);
          activity.deliverResult(data == null ? 0 : -1, data);
        }
        case "crash" -> rec(web.pages.onRenderProcessGone(web, new RenderProcessGoneDetail()));
        case "recreate" -> activity.recreate();
        case "configure" -> {
          var configuration = new Configuration();
          configuration.uiMode = a[1].equals("night") ? 0x21 : 0x11;
          configuration.fontScale = Float.parseFloat(a[2]);
          activity.onConfigurationChanged(configuration);
        }
        case "end" -> activity.end();
      }
    }

    public static void main(String[] args) throws Exception {
      var input = new BufferedReader(new InputStreamReader(System.in));
      for (String line; (line = input.readLine()) != null; events.clear()) {
        try { obey(line.split("\\t", -1)); } catch (Throwable error) { rec("threw", error.toString().replace('\\n', ' ')); }
        System.out.println(String.join("\\t", events));
      }
    } }`,
};
