namespace FemCore;

/// <summary>A named quantity to write to a file. Its function is called from several threads.</summary>
public sealed class OutputField
{
    private OutputField(string name, int degree, int components, Action<MeshPoint, Span<double>> evaluate)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Name = name;
        Degree = degree;
        Components = components;
        Evaluate = evaluate;
    }

    internal string Name { get; }

    internal int Degree { get; }

    internal int Components { get; }

    internal Action<MeshPoint, Span<double>> Evaluate { get; }

    /// <summary>A scalar field.</summary>
    public static OutputField Of(string name, Field field) => Of(name, field.Value, field.Space.Degree);

    /// <summary>A vector field, which is written with a third component of zero.</summary>
    public static OutputField Of(string name, VectorField field) =>
        new(name, field.Degree, 3, (point, values) => (values[0], values[1]) = field.Value(point));

    /// <summary>Any tensor, such as a stress, which is written with a third row and column of zeros.</summary>
    public static OutputField Of(string name, Func<MeshPoint, Tensor2D> quantity, int degree = 1) =>
        new(name, degree, 9, (point, values) => (values[0], values[1], values[3], values[4]) = quantity(point));

    /// <summary>Any scalar quantity, interpolated in each cell with at least the given degree.</summary>
    public static OutputField Of(string name, Func<MeshPoint, double> quantity, int degree = 1) =>
        new(name, degree, 1, (point, values) => values[0] = quantity(point));

    /// <summary>This quantity in a unit, or as it is for null.</summary>
    public OutputField In(PhysicalUnit? unit) =>
        unit is null ? this : new OutputField(Name, Degree, Components, (point, values) =>
            {
                Evaluate(point, values);
                foreach (ref var value in values[..Components])
                    value /= unit.Size;
            });
}
