namespace Geodynamics;

/// <summary>How the density that the compositions make varies at one cell.</summary>
/// <param name="Height">The cell's extent along gravity.</param>
/// <param name="Fall">How far the smoothed density falls over that height, upwards.</param>
/// <param name="Largest">About the largest jump between the cell and its neighbours, either way.</param>
internal readonly record struct DensityJumps(double Height, double Fall, double Largest)
{
    /// <summary>Those of each cell. A law may switch at a threshold, so it is differenced and not differentiated.</summary>
    public static DensityJumps[] In(MaterialTable table)
    {
        var (layer, own) = (table.Layer, table.Compositions);
        var (vertices, cells) = (FunctionSpace.Continuous(layer.Mesh, 1), FunctionSpace.Discontinuous(layer.Mesh, 0));
        var smooth = own.Map((composition, _) => own[composition].MeansAtVertices(vertices));
        var heights = layer.Mesh.AtCentroids(point => 1 / StepControl.CrossingRate(point, layer.Up(point.Position)));

        // A third of the height from the centroid is still inside the cell.
        var (below, level, above) = (Shifted(-1 / 3.0), table.With(smooth), Shifted(1 / 3.0));
        return layer.Mesh.AtCentroids(point =>
        {
            var fall = 1.5 * (below.ExcessDensity(point) - above.ExcessDensity(point));
            var apart = table.ExcessDensity(point) - level.ExcessDensity(point);

            // Smoothing has spread a jump over two cells.
            return new DensityJumps(heights[point.Cell], fall, 2 * Math.Max(Math.Abs(fall), Math.Abs(apart)));
        });

        MaterialTable Shifted(double share) =>
            table.With(
                smooth.Map(
                    (composition, _) => Field.Interpolate(cells, point => Along(smooth[composition], point, share))
                )
            );

        double Along(Field field, MeshPoint point, double share) =>
            Interval
                .Of(field)
                .Clamp(
                    field.Value(point)
                        + share * heights[point.Cell] * field.Gradient(point).Dot(layer.Up(point.Position))
                );
    }
}
