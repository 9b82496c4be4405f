# The page's console and file chooser. With any such client, the WebView shows its own dialogs for
# alert, confirm and prompt; with none, it drops them.
.class Ldev/plinth/shell/Chrome;
.super Landroid/webkit/WebChromeClient;

.field activity:Ldev/plinth/shell/MainActivity;

.method constructor <init>(Ldev/plinth/shell/MainActivity;)V
    .locals 0
    invoke-direct {p0}, Landroid/webkit/WebChromeClient;-><init>()V
    iput-object p1, p0, Ldev/plinth/shell/Chrome;->activity:Ldev/plinth/shell/MainActivity;
    return-void
.end method

.method public onConsoleMessage(Landroid/webkit/ConsoleMessage;)Z
    .locals 4
    invoke-virtual {p1}, Landroid/webkit/ConsoleMessage;->message()Ljava/lang/String;
    move-result-object v3
    invoke-virtual {p1}, Landroid/webkit/ConsoleMessage;->messageLevel()Landroid/webkit/ConsoleMessage$MessageLevel;
    move-result-object v1
    # Log's priorities: 3 debug, 4 info, 5 warn, 6 error. console.debug arrives as TIP.
    const/4 v0, 4
    sget-object v2, Landroid/webkit/ConsoleMessage$MessageLevel;->LOG:Landroid/webkit/ConsoleMessage$MessageLevel;
    if-eq v1, v2, :print
    const/4 v0, 5
    sget-object v2, Landroid/webkit/ConsoleMessage$MessageLevel;->WARNING:Landroid/webkit/ConsoleMessage$MessageLevel;
    if-eq v1, v2, :print
    const/4 v0, 6
    sget-object v2, Landroid/webkit/ConsoleMessage$MessageLevel;->ERROR:Landroid/webkit/ConsoleMessage$MessageLevel;
    if-eq v1, v2, :print
    const/4 v0, 3
    :print
    const-string v1, "console"
    invoke-static {v0, v1, v3}, Landroid/util/Log;->println(ILjava/lang/String;Ljava/lang/String;)I
    const/4 v0, 1
    return v0
.end method

.method public onShowFileChooser(Landroid/webkit/WebView;Landroid/webkit/ValueCallback;Landroid/webkit/WebChromeClient$FileChooserParams;)Z
    .locals 5
    iget-object v0, p0, Ldev/plinth/shell/Chrome;->activity:Ldev/plinth/shell/MainActivity;
    # A chooser that gets no answer blocks all later ones.
    const/4 v1, 0
    invoke-virtual {v0, v1}, Ldev/plinth/shell/MainActivity;->answer([Landroid/net/Uri;)V
    iput-object p2, v0, Ldev/plinth/shell/MainActivity;->chooser:Landroid/webkit/ValueCallback;
    invoke-virtual {p3}, Landroid/webkit/WebChromeClient$FileChooserParams;->createIntent()Landroid/content/Intent;
    move-result-object v2

    # Older WebViews make a type of an ending, as in accept=".txt", and no app offers that type.
    invoke-virtual {v2}, Landroid/content/Intent;->getType()Ljava/lang/String;
    move-result-object v3
    invoke-static {v3}, Ljava/lang/String;->valueOf(Ljava/lang/Object;)Ljava/lang/String;
    move-result-object v3
    const-string v4, "."
    invoke-virtual {v3, v4}, Ljava/lang/String;->startsWith(Ljava/lang/String;)Z
    move-result v3
    if-eqz v3, :typed
    const-string v3, "*/*"
    invoke-virtual {v2, v3}, Landroid/content/Intent;->setType(Ljava/lang/String;)Landroid/content/Intent;

    :typed
    invoke-virtual {p3}, Landroid/webkit/WebChromeClient$FileChooserParams;->getMode()I
    move-result v3
    const/4 v4, 1
    if-ne v3, v4, :try
    const-string v3, "android.intent.extra.ALLOW_MULTIPLE"
    invoke-virtual {v2, v3, v4}, Landroid/content/Intent;->putExtra(Ljava/lang/String;Z)Landroid/content/Intent;
    :try
    invoke-virtual {v0, v2, v4}, Landroid/app/Activity;->startActivityForResult(Landroid/content/Intent;I)V
    :tried
    .catch Ljava/lang/RuntimeException; {:try .. :tried} :no_app
    return v4
    :no_app
    move-exception v2
    invoke-virtual {v0, v1}, Ldev/plinth/shell/MainActivity;->answer([Landroid/net/Uri;)V
    return v4
.end method
