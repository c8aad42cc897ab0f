using System.Runtime.InteropServices;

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
    public const int Batch = 256;

    private readonly Mesh mesh = start.Mesh;
    private readonly Locator locator = new(start.Mesh);

    /// <summary>
    /// Moves up to <see cref="Batch"/> tracers, and lists those that met the boundary, with its facet. Unless there is
    /// no room for them, it gives the angles by which seams have turned them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
        var places = new Places(
            cells,
            stackalloc int[from.Length],
            stackalloc Vector2D[from.Length],
            stackalloc int[from.Length]
        );
        cells.CopyTo(places.Cells);
        Stage(start, from, places, first);
        Combine(to, from, duration / 2, first, 0, first);
        Stage(middle, to, places, second);
        if (method == RungeKutta.Second)
        {
            Combine(to, from, duration, second, 0, second);
        }
        else if (method == RungeKutta.Third)
        {
            Combine(to, from, -duration, first, 2 * duration, second);
            Stage(end, to, places, third);
            Combine(first, first, 4, second, 1, third);
            Combine(to, from, duration / 6, first, 0, first);
        }
        else
        {
            Combine(to, from, duration / 2, second, 0, second);
            Stage(middle, to, places, third);
            Combine(first, first, 2, second, 2, third);
            Combine(to, from, duration, third, 0, third);
            Stage(end, to, places, third);
            Combine(to, from, duration / 6, first, duration / 6, third);
        }

        foreach (var index in Locate(to, places))
        {
            var arrival = mesh.Walk(cells[index], to[index]);
            to[index] = arrival.Position;
            places.Cells[index] = arrival.Location.Cell;
            if (!turns.IsEmpty && arrival.CarryBack((1, 0)) is var back)
                turns[index] = Math.Atan2(-back.Y, back.X);
            if (arrival.Wall is { } facet)
                metWall(index, facet);
        }

        places.Cells.CopyTo(cells);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Combine(
        Span<Vector2D> sum,
        ReadOnlySpan<Vector2D> origin,
        double a,
        ReadOnlySpan<Vector2D> first,
        double b,
        ReadOnlySpan<Vector2D> second
    )
    {
        var numbers = MemoryMarshal.Cast<Vector2D, double>(sum);
        Vectors.AddScaled(
            MemoryMarshal.Cast<Vector2D, double>(origin),
            a,
            MemoryMarshal.Cast<Vector2D, double>(first),
            numbers
        );
        if (b != 0)
            Vectors.AddScaled(numbers, b, MemoryMarshal.Cast<Vector2D, double>(second), numbers);
    }

    /// <summary>Moves the places to some positions, and returns the indices of those that must be walked one by one.</summary>
    private Span<int> Locate(ReadOnlySpan<Vector2D> positions, Places places) =>
        places.Strays[..locator.Locate(positions, places.Cells, places.References, places.Strays)];

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Stage(VectorField velocity, ReadOnlySpan<Vector2D> positions, Places places, Span<Vector2D> velocities)
    {
        var strays = Locate(positions, places);
        foreach (var index in strays)
            (places.Cells[index], places.References[index]) = (places.Origins[index], ReferenceTriangle.Centroid);
        velocities.Clear();
        velocity.AddValues(places.Cells, places.References, velocities);
        foreach (var index in strays)
            velocities[index] = AtStray(velocity, mesh.Walk(places.Origins[index], positions[index]));
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private Vector2D AtStray(VectorField velocity, in Arrival arrival)
    {
        var value = velocity.Value(arrival.Location);
        if (arrival.Overshoot != default)
            value = Beyond(velocity, arrival.Location.Cell, arrival.Position + arrival.Overshoot / 2, value);
        return arrival.CarryBack(value);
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

    /// <summary>Where a batch's tracers are in the latest stage, from which the next one searches.</summary>
    private readonly ref struct Places(
        ReadOnlySpan<int> origins,
        Span<int> cells,
        Span<Vector2D> references,
        Span<int> strays
    )
    {
        /// <summary>The cells at the start of the step.</summary>
        public ReadOnlySpan<int> Origins { get; } = origins;

        public Span<int> Cells { get; } = cells;

        public Span<Vector2D> References { get; } = references;

        public Span<int> Strays { get; } = strays;
    }
}
