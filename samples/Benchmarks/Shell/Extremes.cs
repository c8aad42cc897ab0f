namespace Benchmarks;

/// <summary>The extremes of a field between its nodes.</summary>
internal static class Extremes
{
    private const int Halvings = 30;

    /// <summary>The largest value, or for the sign −1 the least, by a compass search from the best node.</summary>
    public static double Of(Field field, int sign)
    {
        var mesh = field.Space.Mesh;
        var dof = Enumerable.Range(0, field.Space.DofCount).MaxBy(index => sign * field.Coefficients[index]);
        var (place, best) = (field.Space.DofPositions[dof], sign * field.Coefficients[dof]);
        var step = Math.Sqrt(mesh.CellAreas[mesh.Nearest(place).Cell]) / field.Space.Degree;
        for (var halvings = 0; halvings < Halvings; )
        {
            var trials = ((Vector2D[])[(1, 0), (0, 1), (-1, 0), (0, -1)]).Select(direction =>
                mesh.Nearest(place + Math.ScaleB(step, -halvings) * direction)
            );
            var (at, value) = trials
                .Select(trial => (trial, sign * field.Value(mesh.PointAt(trial))))
                .MaxBy(trial => trial.Item2);
            if (value > best)
                (place, best) = (mesh.Position(at), value);
            else
                halvings++;
        }

        return sign * best;
    }
}
