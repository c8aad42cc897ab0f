namespace Geodynamics;

/// <summary>One Runge–Kutta step through a velocity that is known at its start, halfway and at its end.</summary>
internal sealed class TracerStep(
    VectorField start,
    VectorField middle,
    VectorField end,
    double duration,
    RungeKutta method
)
{
    // Each stage runs over a batch, so that the processor overlaps the work of independent tracers.
    public const int Batch = 128;

    private readonly Mesh mesh = start.Mesh;

    /// <summary>
    /// Moves up to <see cref="Batch"/> tracers, and lists those that met the boundary, with its facet. Unless there is
    /// no room for them, it gives the angles by which seams have turned them.
    /// </summary>
    public void Move(
        ReadOnlySpan<Vector2D> from,
        Span<Vector2D> to,
        Span<int> cells,
        Span<double> turns,
        Action<int, int> metWall
    )
    {
        Span<Vector2D> first = stackalloc Vector2D[from.Length];
        Span<Vector2D> second = stackalloc Vector2D[from.Length];
        Span<Vector2D> third = stackalloc Vector2D[from.Length];
        Stage(start, from, cells, first);
        Combine(to, from, duration / 2, first, 0, first);
        Stage(middle, to, cells, second);
        if (method == RungeKutta.Second)
        {
            Combine(to, from, duration, second, 0, second);
        }
        else if (method == RungeKutta.Third)
        {
            Combine(to, from, -duration, first, 2 * duration, second);
            Stage(end, to, cells, third);
            Combine(first, first, 4, second, 1, third);
            Combine(to, from, duration / 6, first, 0, first);
        }
        else
        {
            Combine(to, from, duration / 2, second, 0, second);
            Stage(middle, to, cells, third);
            Combine(first, first, 2, second, 2, third);
            Combine(to, from, duration, third, 0, third);
            Stage(end, to, cells, third);
            Combine(to, from, duration / 6, first, duration / 6, third);
        }

        for (var index = 0; index < to.Length; index++)
        {
            var arrival = mesh.Walk(cells[index], to[index]);
            to[index] = arrival.Position;
            cells[index] = arrival.Location.Cell;
            if (!turns.IsEmpty && arrival.CarryBack((1, 0)) is var back)
                turns[index] = Math.Atan2(-back.Y, back.X);
            if (arrival.Wall is { } facet)
                metWall(index, facet);
        }
    }

    private static void Combine(
        Span<Vector2D> sum,
        ReadOnlySpan<Vector2D> origin,
        double a,
        ReadOnlySpan<Vector2D> first,
        double b,
        ReadOnlySpan<Vector2D> second
    )
    {
        for (var index = 0; index < sum.Length; index++)
            sum[index] = origin[index] + a * first[index] + b * second[index];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Stage(
        VectorField velocity,
        ReadOnlySpan<Vector2D> positions,
        ReadOnlySpan<int> cells,
        Span<Vector2D> velocities
    )
    {
        for (var index = 0; index < positions.Length; index++)
        {
            var arrival = mesh.Walk(cells[index], positions[index]);
            var value = velocity.Value(arrival.Location);
            if (arrival.Overshoot != default)
                value = Beyond(velocity, arrival.Location.Cell, arrival.Position + arrival.Overshoot / 2, value);
            velocities[index] = arrival.CarryBack(value);
        }
    }

    /// <summary>
    /// Continues the velocity linearly from a stage's mirror image through the wall. Along a curved wall, stages
    /// overshoot by the square of the step, so the velocity at the mirror image itself would limit every method to
    /// second order.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Vector2D Beyond(VectorField velocity, int cell, Vector2D foot, Vector2D atMirrorImage)
    {
        var wall = mesh.Walk(cell, foot);
        return 2 * wall.CarryBack(velocity.Value(wall.Location)) - atMirrorImage;
    }
}
