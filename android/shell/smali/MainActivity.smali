# The one activity: a WebView that fills the window, and shows the app's assets.
.class public Ldev/plinth/shell/MainActivity;
.super Landroid/app/Activity;
.implements Landroid/view/View$OnApplyWindowInsetsListener;

.field assets:Ldev/plinth/shell/Assets;
.field frame:Landroid/widget/FrameLayout;
.field web:Landroid/webkit/WebView;
# The page's file chooser that waits for an answer.
.field chooser:Landroid/webkit/ValueCallback;
# The registered Back. Its type is left out, as it cannot load below API 33.
.field back:Ljava/lang/Object;
# The number of recent renderer crashes, and the time of the last, in milliseconds.
.field crashCount:I
.field lastCrashTime:J

.method public constructor <init>()V
    .locals 0
    invoke-direct {p0}, Landroid/app/Activity;-><init>()V
    return-void
.end method

.method protected onCreate(Landroid/os/Bundle;)V
    .locals 3
    invoke-super {p0, p1}, Landroid/app/Activity;->onCreate(Landroid/os/Bundle;)V

    new-instance v0, Ldev/plinth/shell/Assets;
    invoke-virtual {p0}, Landroid/content/Context;->getAssets()Landroid/content/res/AssetManager;
    move-result-object v1
    invoke-direct {v0, v1}, Ldev/plinth/shell/Assets;-><init>(Landroid/content/res/AssetManager;)V
    iput-object v0, p0, Ldev/plinth/shell/MainActivity;->assets:Ldev/plinth/shell/Assets;

    const-string v1, "debug"
    invoke-virtual {v0, v1}, Ldev/plinth/shell/Assets;->isOn(Ljava/lang/String;)Z
    move-result v1
    invoke-static {v1}, Landroid/webkit/WebView;->setWebContentsDebuggingEnabled(Z)V

    invoke-static {}, Landroid/webkit/ServiceWorkerController;->getInstance()Landroid/webkit/ServiceWorkerController;
    move-result-object v1
    invoke-virtual {v1, v0}, Landroid/webkit/ServiceWorkerController;->setServiceWorkerClient(Landroid/webkit/ServiceWorkerClient;)V

    new-instance v0, Landroid/widget/FrameLayout;
    invoke-direct {v0, p0}, Landroid/widget/FrameLayout;-><init>(Landroid/content/Context;)V
    iput-object v0, p0, Ldev/plinth/shell/MainActivity;->frame:Landroid/widget/FrameLayout;
    invoke-virtual {p0, v0}, Landroid/app/Activity;->setContentView(Landroid/view/View;)V

    sget v1, Landroid/os/Build$VERSION;->SDK_INT:I
    const/16 v2, 35
    if-lt v1, v2, :open
    invoke-virtual {p0}, Ldev/plinth/shell/MainActivity;->goEdgeToEdge()V

    :open
    invoke-virtual {p0}, Ldev/plinth/shell/MainActivity;->open()V

    # After the system has recreated the activity, the intent is still the one that started it.
    if-eqz p1, :start
    const-string v0, "url"
    invoke-virtual {p1, v0}, Landroid/os/Bundle;->getString(Ljava/lang/String;)Ljava/lang/String;
    move-result-object v1
    if-eqz v1, :start
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;
    invoke-virtual {v0, v1}, Landroid/webkit/WebView;->loadUrl(Ljava/lang/String;)V
    return-void

    :start
    invoke-virtual {p0}, Landroid/app/Activity;->getIntent()Landroid/content/Intent;
    move-result-object v0
    invoke-virtual {p0, v0}, Ldev/plinth/shell/MainActivity;->follow(Landroid/content/Intent;)Z
    move-result v0
    if-nez v0, :done
    invoke-virtual {p0}, Ldev/plinth/shell/MainActivity;->home()V
    :done
    return-void
.end method

# From API 35 the system draws the window under its bars, so the frame is padded by hand.
.method goEdgeToEdge()V # API 30
    .locals 3
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->frame:Landroid/widget/FrameLayout;
    invoke-virtual {v0, p0}, Landroid/view/View;->setOnApplyWindowInsetsListener(Landroid/view/View$OnApplyWindowInsetsListener;)V
    invoke-virtual {p0}, Landroid/app/Activity;->getWindow()Landroid/view/Window;
    move-result-object v0
    const/4 v1, 0
    invoke-virtual {v0, v1}, Landroid/view/Window;->setDecorFitsSystemWindows(Z)V
    return-void
.end method

# Dark icons in both bars (8 | 16) over a light background.
.method setBarIcons(Z)V # API 30
    .locals 3
    const/4 v1, 0
    const/16 v2, 24
    if-eqz p1, :apply
    const/16 v1, 24
    :apply
    invoke-virtual {p0}, Landroid/app/Activity;->getWindow()Landroid/view/Window;
    move-result-object v0
    invoke-virtual {v0}, Landroid/view/Window;->getInsetsController()Landroid/view/WindowInsetsController;
    move-result-object v0
    invoke-interface {v0, v1, v2}, Landroid/view/WindowInsetsController;->setSystemBarsAppearance(II)V
    return-void
.end method

# Applies the font scale, and the colors for day or night. The WebView is opaque.
.method applyConfiguration(Landroid/content/res/Configuration;)V
    .locals 5
    # v0: the WebView, v3: the prefix of the settings, v4: the settings
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;
    iget-object v4, p0, Ldev/plinth/shell/MainActivity;->assets:Ldev/plinth/shell/Assets;
    iget v1, p1, Landroid/content/res/Configuration;->fontScale:F
    const/high16 v2, 0x42c80000 # 100.0f
    mul-float/2addr v1, v2
    invoke-static {v1}, Ljava/lang/Math;->round(F)I
    move-result v1
    invoke-virtual {v0}, Landroid/webkit/WebView;->getSettings()Landroid/webkit/WebSettings;
    move-result-object v2
    invoke-virtual {v2, v1}, Landroid/webkit/WebSettings;->setTextZoom(I)V

    const-string v3, ""
    iget v1, p1, Landroid/content/res/Configuration;->uiMode:I
    and-int/lit8 v1, v1, 0x30
    const/16 v2, 0x20
    if-ne v1, v2, :colors
    const-string v3, "night."
    :colors
    const-string v1, "background"
    invoke-virtual {v3, v1}, Ljava/lang/String;->concat(Ljava/lang/String;)Ljava/lang/String;
    move-result-object v1
    invoke-virtual {v4, v1}, Ldev/plinth/shell/Assets;->get(Ljava/lang/String;)Ljava/lang/String;
    move-result-object v1
    if-eqz v1, :bars
    invoke-static {v1}, Ljava/lang/Integer;->parseInt(Ljava/lang/String;)I
    move-result v1
    invoke-virtual {v0, v1}, Landroid/webkit/WebView;->setBackgroundColor(I)V
    iget-object v2, p0, Ldev/plinth/shell/MainActivity;->frame:Landroid/widget/FrameLayout;
    invoke-virtual {v2, v1}, Landroid/view/View;->setBackgroundColor(I)V

    :bars
    sget v1, Landroid/os/Build$VERSION;->SDK_INT:I
    const/16 v2, 35
    if-lt v1, v2, :done
    const-string v1, "light"
    invoke-virtual {v3, v1}, Ljava/lang/String;->concat(Ljava/lang/String;)Ljava/lang/String;
    move-result-object v1
    invoke-virtual {v4, v1}, Ldev/plinth/shell/Assets;->isOn(Ljava/lang/String;)Z
    move-result v1
    invoke-virtual {p0, v1}, Ldev/plinth/shell/MainActivity;->setBarIcons(Z)V
    :done
    return-void
.end method

.method public onConfigurationChanged(Landroid/content/res/Configuration;)V
    .locals 0
    invoke-super {p0, p1}, Landroid/app/Activity;->onConfigurationChanged(Landroid/content/res/Configuration;)V
    invoke-virtual {p0, p1}, Ldev/plinth/shell/MainActivity;->applyConfiguration(Landroid/content/res/Configuration;)V
    return-void
.end method

.method protected onSaveInstanceState(Landroid/os/Bundle;)V
    .locals 2
    invoke-super {p0, p1}, Landroid/app/Activity;->onSaveInstanceState(Landroid/os/Bundle;)V
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;
    invoke-virtual {v0}, Landroid/webkit/WebView;->getUrl()Ljava/lang/String;
    move-result-object v1
    const-string v0, "url"
    invoke-virtual {p1, v0, v1}, Landroid/os/Bundle;->putString(Ljava/lang/String;Ljava/lang/String;)V
    return-void
.end method

# Starts again at the first page. At the third crash, each within five minutes of the last, it ends.
.method recoverFromCrash()V
    .locals 6
    invoke-static {}, Ljava/lang/System;->currentTimeMillis()J
    move-result-wide v0
    iget-wide v2, p0, Ldev/plinth/shell/MainActivity;->lastCrashTime:J
    iput-wide v0, p0, Ldev/plinth/shell/MainActivity;->lastCrashTime:J
    sub-long/2addr v0, v2
    const-wide/32 v2, 300000
    iget v4, p0, Ldev/plinth/shell/MainActivity;->crashCount:I
    cmp-long v5, v0, v2
    if-ltz v5, :count
    const/4 v4, 0
    :count
    add-int/lit8 v4, v4, 1
    iput v4, p0, Ldev/plinth/shell/MainActivity;->crashCount:I
    invoke-virtual {p0}, Ldev/plinth/shell/MainActivity;->close()V
    invoke-virtual {p0}, Ldev/plinth/shell/MainActivity;->open()V
    const/4 v5, 3
    if-ge v4, v5, :stop
    invoke-virtual {p0}, Ldev/plinth/shell/MainActivity;->home()V
    return-void
    :stop
    const/4 v0, 6
    const-string v1, "shell"
    const-string v2, "The page keeps crashing its renderer"
    invoke-static {v0, v1, v2}, Landroid/util/Log;->println(ILjava/lang/String;Ljava/lang/String;)I
    invoke-virtual {p0}, Landroid/app/Activity;->finish()V
    return-void
.end method

.method public onApplyWindowInsets(Landroid/view/View;Landroid/view/WindowInsets;)Landroid/view/WindowInsets; # API 30
    .locals 4
    invoke-static {}, Landroid/view/WindowInsets$Type;->systemBars()I
    move-result v0
    invoke-static {}, Landroid/view/WindowInsets$Type;->displayCutout()I
    move-result v1
    or-int/2addr v0, v1
    invoke-static {}, Landroid/view/WindowInsets$Type;->ime()I
    move-result v1
    or-int/2addr v0, v1
    invoke-virtual {p2, v0}, Landroid/view/WindowInsets;->getInsets(I)Landroid/graphics/Insets;
    move-result-object p2
    iget v0, p2, Landroid/graphics/Insets;->left:I
    iget v1, p2, Landroid/graphics/Insets;->top:I
    iget v2, p2, Landroid/graphics/Insets;->right:I
    iget v3, p2, Landroid/graphics/Insets;->bottom:I
    invoke-virtual {p1, v0, v1, v2, v3}, Landroid/view/View;->setPadding(IIII)V
    sget-object v0, Landroid/view/WindowInsets;->CONSUMED:Landroid/view/WindowInsets;
    return-object v0
.end method

# Puts a new, empty WebView in the frame.
.method open()V
    .locals 3
    new-instance v0, Landroid/webkit/WebView;
    invoke-direct {v0, p0}, Landroid/webkit/WebView;-><init>(Landroid/content/Context;)V
    iput-object v0, p0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;

    invoke-virtual {v0}, Landroid/webkit/WebView;->getSettings()Landroid/webkit/WebSettings;
    move-result-object v1
    const/4 v2, 1
    invoke-virtual {v1, v2}, Landroid/webkit/WebSettings;->setJavaScriptEnabled(Z)V
    invoke-virtual {v1, v2}, Landroid/webkit/WebSettings;->setDomStorageEnabled(Z)V
    const/4 v2, 0
    invoke-virtual {v1, v2}, Landroid/webkit/WebSettings;->setAllowFileAccess(Z)V

    new-instance v1, Ldev/plinth/shell/Pages;
    invoke-direct {v1, p0}, Ldev/plinth/shell/Pages;-><init>(Ldev/plinth/shell/MainActivity;)V
    invoke-virtual {v0, v1}, Landroid/webkit/WebView;->setWebViewClient(Landroid/webkit/WebViewClient;)V
    new-instance v1, Ldev/plinth/shell/Chrome;
    invoke-direct {v1, p0}, Ldev/plinth/shell/Chrome;-><init>(Ldev/plinth/shell/MainActivity;)V
    invoke-virtual {v0, v1}, Landroid/webkit/WebView;->setWebChromeClient(Landroid/webkit/WebChromeClient;)V

    # The app's own server has another origin, so its cookies count as third-party.
    invoke-static {}, Landroid/webkit/CookieManager;->getInstance()Landroid/webkit/CookieManager;
    move-result-object v1
    const/4 v2, 1
    invoke-virtual {v1, v0, v2}, Landroid/webkit/CookieManager;->setAcceptThirdPartyCookies(Landroid/webkit/WebView;Z)V

    invoke-virtual {p0}, Landroid/content/Context;->getResources()Landroid/content/res/Resources;
    move-result-object v1
    invoke-virtual {v1}, Landroid/content/res/Resources;->getConfiguration()Landroid/content/res/Configuration;
    move-result-object v1
    invoke-virtual {p0, v1}, Ldev/plinth/shell/MainActivity;->applyConfiguration(Landroid/content/res/Configuration;)V
    iget-object v1, p0, Ldev/plinth/shell/MainActivity;->frame:Landroid/widget/FrameLayout;
    invoke-virtual {v1, v0}, Landroid/view/ViewGroup;->addView(Landroid/view/View;)V
    return-void
.end method

.method close()V
    .locals 1
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->frame:Landroid/widget/FrameLayout;
    invoke-virtual {v0}, Landroid/view/ViewGroup;->removeAllViews()V
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;
    invoke-virtual {v0}, Landroid/webkit/WebView;->destroy()V
    return-void
.end method

.method home()V
    .locals 2
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;
    const-string v1, "https://appassets.androidplatform.net/"
    invoke-virtual {v0, v1}, Landroid/webkit/WebView;->loadUrl(Ljava/lang/String;)V
    return-void
.end method

# Shows the path of the intent's link, if it has one. Any app may send one, so the host is replaced.
.method follow(Landroid/content/Intent;)Z
    .locals 2
    invoke-virtual {p1}, Landroid/content/Intent;->getData()Landroid/net/Uri;
    move-result-object p1
    if-eqz p1, :none
    invoke-virtual {p1}, Landroid/net/Uri;->getScheme()Ljava/lang/String;
    move-result-object v0
    const-string v1, "https"
    invoke-virtual {v1, v0}, Ljava/lang/String;->equals(Ljava/lang/Object;)Z
    move-result v0
    if-eqz v0, :none
    invoke-virtual {p1}, Landroid/net/Uri;->buildUpon()Landroid/net/Uri$Builder;
    move-result-object v0
    const-string v1, "appassets.androidplatform.net"
    invoke-virtual {v0, v1}, Landroid/net/Uri$Builder;->encodedAuthority(Ljava/lang/String;)Landroid/net/Uri$Builder;
    move-result-object v0
    invoke-virtual {v0}, Landroid/net/Uri$Builder;->toString()Ljava/lang/String;
    move-result-object v1
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;
    invoke-virtual {v0, v1}, Landroid/webkit/WebView;->loadUrl(Ljava/lang/String;)V
    const/4 v0, 1
    return v0
    :none
    const/4 v0, 0
    return v0
.end method

.method protected onNewIntent(Landroid/content/Intent;)V
    .locals 0
    invoke-super {p0, p1}, Landroid/app/Activity;->onNewIntent(Landroid/content/Intent;)V
    invoke-virtual {p0, p1}, Ldev/plinth/shell/MainActivity;->follow(Landroid/content/Intent;)Z
    return-void
.end method

# Called below API 33 only.
.method public onBackPressed()V
    .locals 2
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;
    invoke-virtual {v0}, Landroid/webkit/WebView;->canGoBack()Z
    move-result v1
    if-eqz v1, :leave
    invoke-virtual {v0}, Landroid/webkit/WebView;->goBack()V
    return-void
    :leave
    invoke-super {p0}, Landroid/app/Activity;->onBackPressed()V
    return-void
.end method

# Gives the waiting file chooser its files, or null.
.method answer([Landroid/net/Uri;)V
    .locals 2
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->chooser:Landroid/webkit/ValueCallback;
    if-eqz v0, :done
    const/4 v1, 0
    iput-object v1, p0, Ldev/plinth/shell/MainActivity;->chooser:Landroid/webkit/ValueCallback;
    invoke-interface {v0, p1}, Landroid/webkit/ValueCallback;->onReceiveValue(Ljava/lang/Object;)V
    :done
    return-void
.end method

.method protected onActivityResult(IILandroid/content/Intent;)V
    .locals 5
    # Several files come as a clip, which parseResult does not read.
    if-eqz p3, :single
    invoke-virtual {p3}, Landroid/content/Intent;->getClipData()Landroid/content/ClipData;
    move-result-object v0
    if-eqz v0, :single
    invoke-virtual {v0}, Landroid/content/ClipData;->getItemCount()I
    move-result v1
    new-array v2, v1, [Landroid/net/Uri;
    const/4 v3, 0
    :next
    if-ge v3, v1, :answer
    invoke-virtual {v0, v3}, Landroid/content/ClipData;->getItemAt(I)Landroid/content/ClipData$Item;
    move-result-object v4
    invoke-virtual {v4}, Landroid/content/ClipData$Item;->getUri()Landroid/net/Uri;
    move-result-object v4
    aput-object v4, v2, v3
    add-int/lit8 v3, v3, 1
    goto :next
    :single
    invoke-static {p2, p3}, Landroid/webkit/WebChromeClient$FileChooserParams;->parseResult(ILandroid/content/Intent;)[Landroid/net/Uri;
    move-result-object v2
    :answer
    invoke-virtual {p0, v2}, Ldev/plinth/shell/MainActivity;->answer([Landroid/net/Uri;)V
    return-void
.end method

.method protected onPause()V
    .locals 1
    invoke-super {p0}, Landroid/app/Activity;->onPause()V
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;
    invoke-virtual {v0}, Landroid/webkit/WebView;->onPause()V
    # The system may end the process before the cookies would be written.
    invoke-static {}, Landroid/webkit/CookieManager;->getInstance()Landroid/webkit/CookieManager;
    move-result-object v0
    invoke-virtual {v0}, Landroid/webkit/CookieManager;->flush()V
    return-void
.end method

.method protected onResume()V
    .locals 1
    invoke-super {p0}, Landroid/app/Activity;->onResume()V
    iget-object v0, p0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;
    invoke-virtual {v0}, Landroid/webkit/WebView;->onResume()V
    return-void
.end method

.method protected onDestroy()V
    .locals 0
    invoke-virtual {p0}, Ldev/plinth/shell/MainActivity;->close()V
    invoke-super {p0}, Landroid/app/Activity;->onDestroy()V
    return-void
.end method
