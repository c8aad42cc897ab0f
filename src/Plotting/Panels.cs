using ScottPlot;
using SkiaSharp;

namespace Plotting;

/// <summary>Pictures in rows. The left axes of a column line up, and so do the top axes of a row.</summary>
internal sealed class Panels : Picture
{
    private readonly Picture[][] rows;
    private readonly float leftMargin,
        topMargin,
        columnWidth;

    public Panels(int columns, Picture[] panels)
    {
        rows = [.. panels.Chunk(columns)];
        leftMargin = panels.Max(panel => panel.Frame.Margins.Left);
        topMargin = panels.Max(panel => panel.Frame.Margins.Top);
        columnWidth = leftMargin + panels.Max(panel => panel.Frame.Width + panel.Frame.Margins.Right);
    }

    internal override Frame Frame =>
        new(
            (int)(rows[0].Length * columnWidth - leftMargin),
            (int)(rows.Sum(HeightOf) - topMargin),
            new PixelPadding(left: leftMargin, right: 0, bottom: 0, top: topMargin)
        );

    internal override void Draw(SKCanvas canvas)
    {
        var top = 0f;
        foreach (var row in rows)
        {
            foreach (var (column, panel) in row.Index())
            {
                var margins = panel.Frame.Margins;
                using var restore = new SKAutoCanvasRestore(canvas);
                canvas.Translate(column * columnWidth + leftMargin - margins.Left, top + topMargin - margins.Top);
                panel.Draw(canvas);
            }
            top += HeightOf(row);
        }
    }

    private float HeightOf(Picture[] row) =>
        topMargin + row.Max(panel => panel.Frame.Height + panel.Frame.Margins.Bottom);
}
