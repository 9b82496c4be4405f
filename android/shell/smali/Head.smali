# The first bytes of a stream.
.class Ldev/plinth/shell/Head;
.super Ljava/io/InputStream;

.field source:Ljava/io/InputStream;
.field left:I

.method constructor <init>(Ljava/io/InputStream;I)V
    .locals 0
    invoke-direct {p0}, Ljava/io/InputStream;-><init>()V
    iput-object p1, p0, Ldev/plinth/shell/Head;->source:Ljava/io/InputStream;
    iput p2, p0, Ldev/plinth/shell/Head;->left:I
    return-void
.end method

.method public available()I
    .locals 1
    iget v0, p0, Ldev/plinth/shell/Head;->left:I
    return v0
.end method

.method public read()I
    .locals 2
    iget v0, p0, Ldev/plinth/shell/Head;->left:I
    const/4 v1, -1
    if-lez v0, :done
    add-int/2addr v0, v1
    iput v0, p0, Ldev/plinth/shell/Head;->left:I
    iget-object v0, p0, Ldev/plinth/shell/Head;->source:Ljava/io/InputStream;
    invoke-virtual {v0}, Ljava/io/InputStream;->read()I
    move-result v1
    :done
    return v1
.end method

.method public read([BII)I
    .locals 3
    iget v0, p0, Ldev/plinth/shell/Head;->left:I
    const/4 v1, -1
    if-lez v0, :done
    invoke-static {p3, v0}, Ljava/lang/Math;->min(II)I
    move-result p3
    iget-object v2, p0, Ldev/plinth/shell/Head;->source:Ljava/io/InputStream;
    invoke-virtual {v2, p1, p2, p3}, Ljava/io/InputStream;->read([BII)I
    move-result v1
    if-lez v1, :done
    sub-int/2addr v0, v1
    iput v0, p0, Ldev/plinth/shell/Head;->left:I
    :done
    return v1
.end method

.method public skip(J)J
    .locals 4
    iget v0, p0, Ldev/plinth/shell/Head;->left:I
    int-to-long v2, v0
    invoke-static {p1, p2, v2, v3}, Ljava/lang/Math;->min(JJ)J
    move-result-wide v2
    iget-object v1, p0, Ldev/plinth/shell/Head;->source:Ljava/io/InputStream;
    invoke-virtual {v1, v2, v3}, Ljava/io/InputStream;->skip(J)J
    move-result-wide v2
    long-to-int v1, v2
    sub-int/2addr v0, v1
    iput v0, p0, Ldev/plinth/shell/Head;->left:I
    return-wide v2
.end method

.method public close()V
    .locals 1
    iget-object v0, p0, Ldev/plinth/shell/Head;->source:Ljava/io/InputStream;
    invoke-virtual {v0}, Ljava/io/InputStream;->close()V
    return-void
.end method
