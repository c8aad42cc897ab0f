using SkiaSharp;

namespace Plotting;

/// <summary>
/// Something to draw: a <see cref="FieldPicture"/>, a <see cref="LinePicture"/>, or a <see cref="Grid"/> of them.
/// Immutable.
/// </summary>
public abstract class Picture
{
    private protected Picture() { }

    /// <summary>The size in pixels.</summary>
    internal abstract (int Width, int Height) Size { get; }

    /// <summary>Pictures side by side, in rows of so many.</summary>
    public static Picture Grid(int columns, params IEnumerable<Picture> pictures) =>
        columns > 0 && pictures.ToArray() is { Length: > 0 } panels
            ? new Panels(columns, panels)
            : throw new ArgumentException("A grid needs at least one column and one picture.", nameof(pictures));

    /// <summary>Draws it to a file whose name ends in <c>.png</c> or <c>.svg</c>. Missing folders are made.</summary>
    public void Save(string path)
    {
        var (width, height) = Size;
        var extension = Path.GetExtension(path).ToUpperInvariant();
        if (extension is not (".PNG" or ".SVG"))
            throw new ArgumentException(
                $"A picture's name must end in .png or .svg, and '{path}' does not.",
                nameof(path)
            );
        AtomicFile.Write(path, stream =>
        {
            if (extension == ".SVG")
            {
                using var canvas = SKSvgCanvas.Create(new SKRect(0, 0, width, height), stream);
                Draw(canvas);
                return;
            }

            using var surface = SKSurface.Create(new SKImageInfo(width, height));
            surface.Canvas.Clear(SKColors.White);
            Draw(surface.Canvas);
            using var image = surface.Snapshot();
            using var encoded = image.Encode();
            encoded.SaveTo(stream);
        });
    }

    internal abstract void Draw(SKCanvas canvas, int left = 0, int top = 0);

    private sealed class Panels(int columns, Picture[] panels) : Picture
    {
        private readonly (int Width, int Height) cell = (
            panels.Max(panel => panel.Size.Width),
            panels.Max(panel => panel.Size.Height)
        );

        internal override (int Width, int Height) Size =>
            (Math.Min(columns, panels.Length) * cell.Width, (panels.Length + columns - 1) / columns * cell.Height);

        internal override void Draw(SKCanvas canvas, int left = 0, int top = 0)
        {
            foreach (var (index, panel) in panels.Index())
                panel.Draw(canvas, left + index % columns * cell.Width, top + index / columns * cell.Height);
        }
    }
}
