using SkiaSharp;

namespace Plotting;

/// <summary>
/// Something to draw: a <see cref="FieldPicture"/>, a <see cref="LinePicture"/>, or a <see cref="Grid"/> of them.
/// Immutable.
/// </summary>
public abstract class Picture
{
    private const double MostPixels = 2e8;

    private protected Picture() { }

    internal abstract Frame Frame { get; }

    /// <summary>Pictures side by side, in rows of so many, with their axes lined up.</summary>
    public static Picture Grid(int columns, params IEnumerable<Picture> pictures) =>
        columns > 0 && pictures.ToArray() is { Length: > 0 } panels
            ? new Panels(columns, panels)
            : throw new ArgumentException("A grid needs at least one column and one picture.", nameof(pictures));

    /// <summary>
    /// Writes an animated PNG file, which browsers play in a loop. Each frame is drawn as it arrives, in the size of
    /// the first. Give them one <see cref="FieldPicture.Range"/>, so that their colours can be compared.
    /// </summary>
    public static void SaveAnimation(string path, IEnumerable<Picture> frames, double framesPerSecond = 10)
    {
        if (ExtensionOf(path) != ".PNG")
            throw new ArgumentException($"An animation's name must end in .png, and '{path}' does not.", nameof(path));
        Require.Within(framesPerSecond, 0.1, 100, nameof(framesPerSecond));
        Frame? first = null;
        List<byte[]> images = [.. frames.Select(picture => picture.ToPng(first ??= picture.Frame, magnification: 1))];
        if (images.Count == 0)
            throw new ArgumentException("An animation needs at least one frame.", nameof(frames));
        AtomicFile.Write(path, stream => AnimatedPng.Write(stream, images, TimeSpan.FromSeconds(1 / framesPerSecond)));
    }

    /// <summary>Draws it to a file whose name ends in <c>.png</c> or <c>.svg</c>. Missing folders are made.</summary>
    public void Save(string path) => Save(path, magnification: 1);

    /// <summary>
    /// Draws it with so many times the pixels each way, its letters and lines too. Print needs 2 or 3.
    /// </summary>
    public void Save(string path, double magnification)
    {
        var frame = Frame;
        if (ExtensionOf(path) is not (".PNG" or ".SVG"))
            throw new ArgumentException(
                $"A picture's name must end in .png or .svg, and '{path}' does not.",
                nameof(path)
            );
        var pixels = magnification * magnification * frame.OuterWidth * frame.OuterHeight;
        const string Rule = "be at least 0.1, and leave the picture below 200 million pixels";
        Require.That(magnification >= 0.1 && pixels < MostPixels, magnification, Rule, nameof(magnification));
        AtomicFile.Write(path, stream =>
        {
            if (ExtensionOf(path) == ".SVG")
                WriteSvg(stream, magnification);
            else
                stream.Write(ToPng(frame, magnification));
        });
    }

    internal abstract void Draw(SKCanvas canvas);

    private static string ExtensionOf(string path) => Path.GetExtension(path).ToUpperInvariant();

    private static SKSizeI SizeOf(Frame frame, double magnification) =>
        new((int)Math.Ceiling(magnification * frame.OuterWidth), (int)Math.Ceiling(magnification * frame.OuterHeight));

    private void WriteSvg(Stream stream, double magnification)
    {
        using var canvas = SKSvgCanvas.Create(SKRect.Create(SizeOf(Frame, magnification)), stream);
        canvas.Scale((float)magnification);
        Draw(canvas);
    }

    private byte[] ToPng(Frame frame, double magnification)
    {
        var size = SizeOf(frame, magnification);
        using var surface = SKSurface.Create(new SKImageInfo(size.Width, size.Height));
        surface.Canvas.Clear(SKColors.White);
        surface.Canvas.Scale((float)magnification);
        Draw(surface.Canvas);
        using var image = surface.Snapshot();
        using var encoded = image.Encode();
        return encoded.ToArray();
    }
}
