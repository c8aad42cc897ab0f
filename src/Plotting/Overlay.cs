using ScottPlot;
using SkiaSharp;

namespace Plotting;

/// <summary>Many lines or dots of one colour, drawn as a single path.</summary>
internal sealed class Overlay(IEnumerable<Vector2D[]> strokes, Color colour, float width) : IPlottable
{
    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IEnumerable<LegendItem> LegendItems => LegendItem.None;

    public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

    public void Render(RenderPack rp)
    {
        using var path = new SKPath();
        foreach (var stroke in strokes)
        {
            // A dot is a line of next to no length, with round ends.
            var pixels = Array.ConvertAll(stroke, at => Axes.GetPixel(new Coordinates(at.X, at.Y)).ToSKPoint());
            path.AddPoly(pixels is [var dot] ? [dot, dot + new SKPoint(0.01f, 0)] : pixels, close: false);
        }

        using var paint = new SKPaint
        {
            Color = colour.ToSKColor(),
            StrokeWidth = width,
            IsStroke = true,
            IsAntialias = true,
            StrokeCap = SKStrokeCap.Round,
        };
        rp.Canvas.DrawPath(path, paint);
    }
}
