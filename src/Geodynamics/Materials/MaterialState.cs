namespace Geodynamics;

/// <summary>The state of the material at one point, as a law sees it. It is valid during the call alone.</summary>
public readonly struct MaterialState
{
    private readonly MaterialTable table;

    // A nested structure would be copied to each law by slow string instructions.
    private readonly double rate,
        rateDerivative;

    internal MaterialState(MaterialTable table, MeshPoint point, Dual strainRate)
    {
        this.table = table;
        Point = point;
        rate = strainRate.Value;
        rateDerivative = strainRate.Derivative;
    }

    /// <summary>The temperature T.</summary>
    public double Temperature => table.Temperature.Value(Point);

    /// <summary>The distance below the highest point of the mesh, against gravity.</summary>
    public double Depth => table.Depth(Point.Position);

    /// <summary>
    /// sqrt(ε:ε), with no factor 1/2: it is √2 times the second invariant. It is never less than 1e-30.
    /// </summary>
    public Dual StrainRate => new(rate, rateDerivative);

    /// <summary>The position.</summary>
    public Vector2D Position => Point.Position;

    /// <summary>The time, which is 0 in a steady state.</summary>
    public double Time => table.Snapshot.Time;

    /// <summary>The point, which knows its region, and at which fields of your own can be evaluated.</summary>
    public MeshPoint Point { get; }

    /// <summary>The value of a composition that the tracers carry.</summary>
    public double this[Composition composition] => table.Snapshot.Compositions[composition].Value(Point);
}
