namespace Geodynamics;

/// <summary>The state of the material at one point, as a law sees it. It is valid during the call alone.</summary>
public readonly struct MaterialState
{
    private readonly MaterialFields fields;

    // A nested structure would be copied to each law by slow string instructions.
    private readonly double rate, rateDerivative;

    internal MaterialState(MaterialFields fields, MeshPoint point, Dual strainRate) =>
        (this.fields, Point, rate, rateDerivative) = (fields, point, strainRate.Value, strainRate.Derivative);

    /// <summary>The temperature T.</summary>
    public double Temperature => fields.Temperature.Value(Point);

    /// <summary>The distance below the highest point of the mesh, against gravity.</summary>
    public double Depth => fields.Depth(Point.Position);

    /// <summary>sqrt(ε:ε), with no factor 1/2: it is √2 times the second invariant. It is never less than 1e-30.</summary>
    public Dual StrainRate => new(rate, rateDerivative);

    /// <summary>The position.</summary>
    public Vector2D Position => Point.Position;

    /// <summary>The time, which is 0 in a steady state.</summary>
    public double Time => fields.Time;

    /// <summary>The point, which knows its region, and at which fields of your own can be evaluated.</summary>
    public MeshPoint Point { get; }

    /// <summary>The value of a composition that the tracers carry.</summary>
    public double this[Composition composition] => fields[composition].Value(Point);
}
