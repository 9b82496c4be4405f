# The back gesture from API 33. It is registered only while there is a page to go back to, so that
# the system keeps its own way of leaving the app.
.class Ldev/plinth/shell/Back; # API 33
.super Ljava/lang/Object;
.implements Landroid/window/OnBackInvokedCallback;

.field activity:Ldev/plinth/shell/MainActivity;

.method constructor <init>(Ldev/plinth/shell/MainActivity;)V
    .locals 0
    invoke-direct {p0}, Ljava/lang/Object;-><init>()V
    iput-object p1, p0, Ldev/plinth/shell/Back;->activity:Ldev/plinth/shell/MainActivity;
    return-void
.end method

.method static update(Ldev/plinth/shell/MainActivity;)V
    .locals 3
    invoke-virtual {p0}, Landroid/app/Activity;->getOnBackInvokedDispatcher()Landroid/window/OnBackInvokedDispatcher;
    move-result-object v0
    iget-object v1, p0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;
    invoke-virtual {v1}, Landroid/webkit/WebView;->canGoBack()Z
    move-result v2
    iget-object v1, p0, Ldev/plinth/shell/MainActivity;->back:Ljava/lang/Object;
    if-eqz v2, :unregister
    if-nez v1, :done
    new-instance v1, Ldev/plinth/shell/Back;
    invoke-direct {v1, p0}, Ldev/plinth/shell/Back;-><init>(Ldev/plinth/shell/MainActivity;)V
    iput-object v1, p0, Ldev/plinth/shell/MainActivity;->back:Ljava/lang/Object;
    const/4 v2, 0
    invoke-interface {v0, v2, v1}, Landroid/window/OnBackInvokedDispatcher;->registerOnBackInvokedCallback(ILandroid/window/OnBackInvokedCallback;)V
    return-void
    :unregister
    if-eqz v1, :done
    check-cast v1, Ldev/plinth/shell/Back;
    invoke-interface {v0, v1}, Landroid/window/OnBackInvokedDispatcher;->unregisterOnBackInvokedCallback(Landroid/window/OnBackInvokedCallback;)V
    const/4 v1, 0
    iput-object v1, p0, Ldev/plinth/shell/MainActivity;->back:Ljava/lang/Object;
    :done
    return-void
.end method

.method public onBackInvoked()V
    .locals 1
    iget-object v0, p0, Ldev/plinth/shell/Back;->activity:Ldev/plinth/shell/MainActivity;
    iget-object v0, v0, Ldev/plinth/shell/MainActivity;->web:Landroid/webkit/WebView;
    invoke-virtual {v0}, Landroid/webkit/WebView;->goBack()V
    return-void
.end method
