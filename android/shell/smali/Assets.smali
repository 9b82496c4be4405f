# Answers the requests of pages and service workers from the assets, by the table in shell.properties.
.class Ldev/plinth/shell/Assets;
.super Landroid/webkit/ServiceWorkerClient;

.field manager:Landroid/content/res/AssetManager;
.field table:Ljava/util/Properties;

.method constructor <init>(Landroid/content/res/AssetManager;)V
    .locals 2
    invoke-direct {p0}, Landroid/webkit/ServiceWorkerClient;-><init>()V
    iput-object p1, p0, Ldev/plinth/shell/Assets;->manager:Landroid/content/res/AssetManager;
    new-instance v0, Ljava/util/Properties;
    invoke-direct {v0}, Ljava/util/Properties;-><init>()V
    iput-object v0, p0, Ldev/plinth/shell/Assets;->table:Ljava/util/Properties;
    const-string v1, "shell.properties"
    invoke-virtual {p1, v1}, Landroid/content/res/AssetManager;->open(Ljava/lang/String;)Ljava/io/InputStream;
    move-result-object v1
    invoke-virtual {v0, v1}, Ljava/util/Properties;->load(Ljava/io/InputStream;)V
    invoke-virtual {v1}, Ljava/io/InputStream;->close()V
    return-void
.end method

.method get(Ljava/lang/String;)Ljava/lang/String;
    .locals 1
    iget-object v0, p0, Ldev/plinth/shell/Assets;->table:Ljava/util/Properties;
    invoke-virtual {v0, p1}, Ljava/util/Properties;->getProperty(Ljava/lang/String;)Ljava/lang/String;
    move-result-object v0
    return-object v0
.end method

.method isOn(Ljava/lang/String;)Z
    .locals 1
    invoke-virtual {p0, p1}, Ldev/plinth/shell/Assets;->get(Ljava/lang/String;)Ljava/lang/String;
    move-result-object v0
    invoke-static {v0}, Ljava/lang/Boolean;->parseBoolean(Ljava/lang/String;)Z
    move-result v0
    return v0
.end method

# The origin is a stored format: with another, every user loses localStorage and IndexedDB.
.method static isOurs(Landroid/net/Uri;)Z
    .locals 2
    invoke-virtual {p0}, Landroid/net/Uri;->toString()Ljava/lang/String;
    move-result-object v0
    const-string v1, "https://appassets.androidplatform.net/"
    invoke-virtual {v0, v1}, Ljava/lang/String;->startsWith(Ljava/lang/String;)Z
    move-result v0
    return v0
.end method

# A header in any case, or "".
.method static header(Landroid/webkit/WebResourceRequest;Ljava/lang/String;)Ljava/lang/String;
    .locals 2
    new-instance v0, Ljava/util/TreeMap;
    sget-object v1, Ljava/lang/String;->CASE_INSENSITIVE_ORDER:Ljava/util/Comparator;
    invoke-direct {v0, v1}, Ljava/util/TreeMap;-><init>(Ljava/util/Comparator;)V
    invoke-interface {p0}, Landroid/webkit/WebResourceRequest;->getRequestHeaders()Ljava/util/Map;
    move-result-object v1
    invoke-virtual {v0, v1}, Ljava/util/TreeMap;->putAll(Ljava/util/Map;)V
    invoke-virtual {v0, p1}, Ljava/util/TreeMap;->get(Ljava/lang/Object;)Ljava/lang/Object;
    move-result-object v0
    const-string v1, ""
    invoke-static {v0, v1}, Ljava/util/Objects;->toString(Ljava/lang/Object;Ljava/lang/String;)Ljava/lang/String;
    move-result-object v0
    return-object v0
.end method

.method static failure(ILjava/lang/String;)Landroid/webkit/WebResourceResponse;
    .locals 7
    const/4 v0, 0
    new-array v1, v0, [B
    new-instance v6, Ljava/io/ByteArrayInputStream;
    invoke-direct {v6, v1}, Ljava/io/ByteArrayInputStream;-><init>([B)V
    new-instance v0, Landroid/webkit/WebResourceResponse;
    const-string v1, "text/plain"
    const/4 v2, 0
    move v3, p0
    move-object v4, p1
    new-instance v5, Ljava/util/HashMap;
    invoke-direct {v5}, Ljava/util/HashMap;-><init>()V
    invoke-direct/range {v0 .. v6}, Landroid/webkit/WebResourceResponse;-><init>(Ljava/lang/String;Ljava/lang/String;ILjava/lang/String;Ljava/util/Map;Ljava/io/InputStream;)V
    return-object v0
.end method

# Through a service worker or in a frame, only Accept shows a navigation.
.method static isNavigation(Landroid/webkit/WebResourceRequest;)Z
    .locals 2
    invoke-interface {p0}, Landroid/webkit/WebResourceRequest;->isForMainFrame()Z
    move-result v0
    if-nez v0, :done
    const-string v0, "Accept"
    invoke-static {p0, v0}, Ldev/plinth/shell/Assets;->header(Landroid/webkit/WebResourceRequest;Ljava/lang/String;)Ljava/lang/String;
    move-result-object v0
    const-string v1, "text/html"
    invoke-virtual {v0, v1}, Ljava/lang/String;->startsWith(Ljava/lang/String;)Z
    move-result v0
    :done
    return v0
.end method

# Null leaves the request to the network.
.method public shouldInterceptRequest(Landroid/webkit/WebResourceRequest;)Landroid/webkit/WebResourceResponse;
    .locals 3
    invoke-interface {p1}, Landroid/webkit/WebResourceRequest;->getUrl()Landroid/net/Uri;
    move-result-object v0
    invoke-static {v0}, Ldev/plinth/shell/Assets;->isOurs(Landroid/net/Uri;)Z
    move-result v1
    if-nez v1, :ours
    const/4 v0, 0
    return-object v0

    :ours
    invoke-virtual {v0}, Landroid/net/Uri;->getPath()Ljava/lang/String;
    move-result-object v2
    invoke-virtual {p0, v2}, Ldev/plinth/shell/Assets;->get(Ljava/lang/String;)Ljava/lang/String;
    move-result-object v0
    invoke-static {p1}, Ldev/plinth/shell/Assets;->isNavigation(Landroid/webkit/WebResourceRequest;)Z
    move-result v1
    if-nez v1, :navigation
    if-nez v0, :found
    goto :missing

    # A directory is redirected to its URL with a slash. An unknown page is the app's own to route.
    :navigation
    if-eqz v0, :unknown_page
    const-string v1, "page"
    invoke-virtual {v1, v2}, Ljava/lang/String;->concat(Ljava/lang/String;)Ljava/lang/String;
    move-result-object v1
    invoke-virtual {p0, v1}, Ldev/plinth/shell/Assets;->get(Ljava/lang/String;)Ljava/lang/String;
    move-result-object v1
    if-eqz v1, :found
    move-object v0, v1
    goto :found
    :unknown_page
    const-string v0, "/"
    invoke-virtual {p0, v0}, Ldev/plinth/shell/Assets;->get(Ljava/lang/String;)Ljava/lang/String;
    move-result-object v0

    :found
    const-string v1, "Range"
    invoke-static {p1, v1}, Ldev/plinth/shell/Assets;->header(Landroid/webkit/WebResourceRequest;Ljava/lang/String;)Ljava/lang/String;
    move-result-object v1
    :try
    invoke-virtual {p0, v0, v1}, Ldev/plinth/shell/Assets;->serve(Ljava/lang/String;Ljava/lang/String;)Landroid/webkit/WebResourceResponse;
    move-result-object v0
    :tried
    .catch Ljava/io/IOException; {:try .. :tried} :unreadable
    return-object v0

    :unreadable
    move-exception v0
    :missing
    const/16 v0, 404
    const-string v1, "Not Found"
    invoke-static {v0, v1}, Ldev/plinth/shell/Assets;->failure(ILjava/lang/String;)Landroid/webkit/WebResourceResponse;
    move-result-object v0
    return-object v0
.end method

# A group's digits as a number, which stops at the largest int, or -1 if it has none.
.method static number(Ljava/util/regex/Matcher;I)I
    .locals 2
    invoke-virtual {p0, p1}, Ljava/util/regex/Matcher;->group(I)Ljava/lang/String;
    move-result-object p0
    if-nez p0, :digits
    const/4 v0, -1
    return v0
    :digits
    invoke-static {p0}, Ljava/lang/Double;->parseDouble(Ljava/lang/String;)D
    move-result-wide v0
    double-to-int v0, v0
    return v0
.end method

# p1 is "SIZE TYPE ASSET", and p2 the Range header. The WebView itself skips to the start of a range,
# but does not stop at its end: so the stream always starts at byte 0, and is cut after the last.
.method serve(Ljava/lang/String;Ljava/lang/String;)Landroid/webkit/WebResourceResponse;
    .locals 11
    # v7: the route's parts, v8: the size, v9: the first byte, v10: the last byte
    const-string v0, " "
    const/4 v1, 3
    invoke-virtual {p1, v0, v1}, Ljava/lang/String;->split(Ljava/lang/String;I)[Ljava/lang/String;
    move-result-object v7
    const/4 v0, 0
    aget-object v0, v7, v0
    invoke-static {v0}, Ljava/lang/Integer;->parseInt(Ljava/lang/String;)I
    move-result v8
    add-int/lit8 v10, v8, -1

    const/16 v3, 200
    const-string v4, "OK"
    new-instance v5, Ljava/util/HashMap;
    invoke-direct {v5}, Ljava/util/HashMap;-><init>()V
    const-string v0, "Accept-Ranges"
    const-string v1, "bytes"
    invoke-virtual {v5, v0, v1}, Ljava/util/HashMap;->put(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;

    const-string v0, "bytes=([0-9]+)?-([0-9]+)?"
    invoke-static {v0}, Ljava/util/regex/Pattern;->compile(Ljava/lang/String;)Ljava/util/regex/Pattern;
    move-result-object v0
    invoke-virtual {v0, p2}, Ljava/util/regex/Pattern;->matcher(Ljava/lang/CharSequence;)Ljava/util/regex/Matcher;
    move-result-object v0
    invoke-virtual {v0}, Ljava/util/regex/Matcher;->matches()Z
    move-result v1
    if-eqz v1, :respond
    const/4 v1, 1
    invoke-static {v0, v1}, Ldev/plinth/shell/Assets;->number(Ljava/util/regex/Matcher;I)I
    move-result v9
    const/4 v1, 2
    invoke-static {v0, v1}, Ldev/plinth/shell/Assets;->number(Ljava/util/regex/Matcher;I)I
    move-result v1
    if-gez v9, :from_start
    if-ltz v1, :respond
    sub-int v9, v8, v1
    if-gez v9, :check
    const/4 v9, 0
    goto :check
    :from_start
    if-ltz v1, :check
    invoke-static {v1, v10}, Ljava/lang/Math;->min(II)I
    move-result v10
    :check
    if-le v9, v10, :partial
    const/16 v3, 416
    const-string v4, "Range Not Satisfiable"
    invoke-static {v3, v4}, Ldev/plinth/shell/Assets;->failure(ILjava/lang/String;)Landroid/webkit/WebResourceResponse;
    move-result-object v0
    return-object v0

    :partial
    const/16 v3, 206
    const-string v4, "Partial Content"
    new-instance v0, Ljava/lang/StringBuilder;
    const-string v1, "bytes "
    invoke-direct {v0, v1}, Ljava/lang/StringBuilder;-><init>(Ljava/lang/String;)V
    invoke-virtual {v0, v9}, Ljava/lang/StringBuilder;->append(I)Ljava/lang/StringBuilder;
    const-string v1, "-"
    invoke-virtual {v0, v1}, Ljava/lang/StringBuilder;->append(Ljava/lang/String;)Ljava/lang/StringBuilder;
    invoke-virtual {v0, v10}, Ljava/lang/StringBuilder;->append(I)Ljava/lang/StringBuilder;
    const-string v1, "/"
    invoke-virtual {v0, v1}, Ljava/lang/StringBuilder;->append(Ljava/lang/String;)Ljava/lang/StringBuilder;
    invoke-virtual {v0, v8}, Ljava/lang/StringBuilder;->append(I)Ljava/lang/StringBuilder;
    invoke-virtual {v0}, Ljava/lang/StringBuilder;->toString()Ljava/lang/String;
    move-result-object v1
    const-string v0, "Content-Range"
    invoke-virtual {v5, v0, v1}, Ljava/util/HashMap;->put(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;

    :respond
    iget-object v0, p0, Ldev/plinth/shell/Assets;->manager:Landroid/content/res/AssetManager;
    const/4 v1, 2
    aget-object v1, v7, v1
    invoke-virtual {v0, v1}, Landroid/content/res/AssetManager;->open(Ljava/lang/String;)Ljava/io/InputStream;
    move-result-object v0
    add-int/lit8 v1, v10, 1
    new-instance v6, Ldev/plinth/shell/Head;
    invoke-direct {v6, v0, v1}, Ldev/plinth/shell/Head;-><init>(Ljava/io/InputStream;I)V
    const/4 v1, 1
    aget-object v1, v7, v1
    const/4 v2, 0
    new-instance v0, Landroid/webkit/WebResourceResponse;
    invoke-direct/range {v0 .. v6}, Landroid/webkit/WebResourceResponse;-><init>(Ljava/lang/String;Ljava/lang/String;ILjava/lang/String;Ljava/util/Map;Ljava/io/InputStream;)V
    return-object v0
.end method
