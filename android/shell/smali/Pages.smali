# What the WebView loads, and where it may go.
.class Ldev/plinth/shell/Pages;
.super Landroid/webkit/WebViewClient;

.field activity:Ldev/plinth/shell/MainActivity;

.method constructor <init>(Ldev/plinth/shell/MainActivity;)V
    .locals 0
    invoke-direct {p0}, Landroid/webkit/WebViewClient;-><init>()V
    iput-object p1, p0, Ldev/plinth/shell/Pages;->activity:Ldev/plinth/shell/MainActivity;
    return-void
.end method

.method public shouldInterceptRequest(Landroid/webkit/WebView;Landroid/webkit/WebResourceRequest;)Landroid/webkit/WebResourceResponse;
    .locals 1
    iget-object v0, p0, Ldev/plinth/shell/Pages;->activity:Ldev/plinth/shell/MainActivity;
    iget-object v0, v0, Ldev/plinth/shell/MainActivity;->assets:Ldev/plinth/shell/Assets;
    invoke-virtual {v0, p2}, Ldev/plinth/shell/Assets;->shouldInterceptRequest(Landroid/webkit/WebResourceRequest;)Landroid/webkit/WebResourceResponse;
    move-result-object v0
    return-object v0
.end method

# A link that leaves the app goes to the browser, or to whichever app takes such links.
.method public shouldOverrideUrlLoading(Landroid/webkit/WebView;Landroid/webkit/WebResourceRequest;)Z
    .locals 3
    invoke-interface {p2}, Landroid/webkit/WebResourceRequest;->isForMainFrame()Z
    move-result v0
    if-eqz v0, :stay
    invoke-interface {p2}, Landroid/webkit/WebResourceRequest;->getUrl()Landroid/net/Uri;
    move-result-object v2
    invoke-static {v2}, Ldev/plinth/shell/Assets;->isOurs(Landroid/net/Uri;)Z
    move-result v0
    if-nez v0, :stay
    new-instance v0, Landroid/content/Intent;
    const-string v1, "android.intent.action.VIEW"
    invoke-direct {v0, v1, v2}, Landroid/content/Intent;-><init>(Ljava/lang/String;Landroid/net/Uri;)V
    const-string v1, "android.intent.category.BROWSABLE"
    invoke-virtual {v0, v1}, Landroid/content/Intent;->addCategory(Ljava/lang/String;)Landroid/content/Intent;
    iget-object v1, p0, Ldev/plinth/shell/Pages;->activity:Ldev/plinth/shell/MainActivity;
    :try
    invoke-virtual {v1, v0}, Landroid/app/Activity;->startActivity(Landroid/content/Intent;)V
    :tried
    .catch Ljava/lang/RuntimeException; {:try .. :tried} :no_app
    :handled
    const/4 v0, 1
    return v0
    :no_app
    move-exception v0
    const-string v1, "shell"
    const-string v2, "No app opens the link"
    invoke-static {v1, v2, v0}, Landroid/util/Log;->w(Ljava/lang/String;Ljava/lang/String;Ljava/lang/Throwable;)I
    goto :handled
    :stay
    const/4 v0, 0
    return v0
.end method

.method public doUpdateVisitedHistory(Landroid/webkit/WebView;Ljava/lang/String;Z)V
    .locals 2
    sget v0, Landroid/os/Build$VERSION;->SDK_INT:I
    const/16 v1, 33
    if-lt v0, v1, :done
    iget-object v0, p0, Ldev/plinth/shell/Pages;->activity:Ldev/plinth/shell/MainActivity;
    invoke-static {v0}, Ldev/plinth/shell/Back;->update(Ldev/plinth/shell/MainActivity;)V
    :done
    return-void
.end method

# Unhandled, this ends the app. A WebView that lost its renderer cannot be used again.
.method public onRenderProcessGone(Landroid/webkit/WebView;Landroid/webkit/RenderProcessGoneDetail;)Z # API 26
    .locals 1
    iget-object v0, p0, Ldev/plinth/shell/Pages;->activity:Ldev/plinth/shell/MainActivity;
    invoke-virtual {v0}, Ldev/plinth/shell/MainActivity;->recoverFromCrash()V
    const/4 v0, 1
    return v0
.end method
