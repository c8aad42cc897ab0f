using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// Puts fields in different units into one vector, whose length is about their relative size.
/// </summary>
/// <param name="spaces">The space of each field.</param>
/// <param name="magnitudes">For each field, a positive size of each component.</param>
internal sealed class Packing(FunctionSpace[] spaces, double[][] magnitudes)
{
    public int Length { get; } = spaces.Sum(space => space.DofCount);

    /// <summary>
    /// The packing that weighs each component by its size in some fields, or by 1 where that is zero.
    /// </summary>
    public static Packing Like(params Field[] fields) =>
        new(
            [.. fields.Select(field => field.Space)],
            [
                .. fields.Select(field =>
                    field.Components.Select(part => part.LargestMagnitude is var size and > 0 ? size : 1).ToArray()
                ),
            ]
        );

    /// <summary>That of the unknowns of some equations, in a state.</summary>
    public static Packing Of(Equation[] equations, MaterialTable table) =>
        new(
            [.. equations.Select(equation => equation.Space)],
            [.. equations.Select(equation => equation.Magnitudes(table))]
        );

    public double[] Pack(IEnumerable<Field> fields)
    {
        var packed = new double[Length];
        var rest = packed.AsSpan();
        foreach (var (index, field) in fields.Index())
        {
            field.Coefficients.CopyTo(rest);
            rest = Scale(index, rest, power: -1);
        }

        return packed;
    }

    /// <summary>The fields at the start of a vector.</summary>
    public Field[] Unpack(ReadOnlySpan<double> packed)
    {
        var fields = new Field[spaces.Length];
        foreach (var (index, space) in spaces.Index())
        {
            var values = packed[..space.DofCount].ToArray();
            Scale(index, values, power: 1);
            fields[index] = new Field(space, values);
            packed = packed[space.DofCount..];
        }

        return fields;
    }

    /// <summary>The largest relative size of any coefficient.</summary>
    public double Largest(ReadOnlySpan<double> packed) =>
        Math.Sqrt(Length) * Math.Abs(TensorPrimitives.MaxMagnitude(packed));

    /// <summary>The same for each field.</summary>
    public IEnumerable<double> LargestOfEach(double[] packed) =>
        spaces.Select(
            (space, index) => Largest(packed.AsSpan(spaces[..index].Sum(earlier => earlier.DofCount), space.DofCount))
        );

    /// <summary>Scales one field at the start of a vector, and returns the rest.</summary>
    private Span<double> Scale(int index, Span<double> values, int power)
    {
        foreach (var (component, magnitude) in spaces[index].Components.Zip(magnitudes[index]))
        {
            var own = values[..component.DofCount];
            TensorPrimitives.Multiply(own, Math.Pow(magnitude * Math.Sqrt(Length), power), own);
            values = values[component.DofCount..];
        }

        return values;
    }
}
