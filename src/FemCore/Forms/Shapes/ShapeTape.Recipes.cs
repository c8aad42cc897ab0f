using System.Runtime.InteropServices;

namespace FemCore;

// A shape's recipe is its weights on the derivatives, as one jet for each slot. With third derivatives there are twice
// as many jets, and the later half holds the weights on those.
internal sealed partial class ShapeTape
{
    private AlignedArray<Jet> recipes;
    private int rowsWithRoom;

    // The rows before this one have their recipes.
    private int expanded;

    /// <summary>The number of jets in a recipe.</summary>
    public int RecipeLength => HasThirds ? 2 * Slots : Slots;

    /// <summary>Whether a form has asked for second derivatives. Until one does, a matrix leaves them out.</summary>
    public bool UsesHessians { get; set; }

    /// <summary>The recipe of a shape at the present point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Jet> Recipe(int row)
    {
        if (row >= expanded || rowsWithRoom == 0)
            Expand(row);
        return MemoryMarshal.CreateReadOnlySpan(ref recipes[row * RecipeLength], RecipeLength);
    }

    public static InvalidOperationException KeptShape() =>
        new("A shape was kept from another call of a form. Make it anew at each point.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Expand(int lastRow)
    {
        if (lastRow >= top)
            throw KeptShape();
        if (top > rowsWithRoom)
            MakeRoom();
        var length = RecipeLength;
        for (; expanded < top; expanded++)
        {
            ref var row = ref InLane(expanded);
            var key = new TapeKey(row.KeyInLane);
            if (key.Kind != RowKind.Combination)
                continue;
            if (Math.Max(key.First, key.Second) >= expanded)
                throw KeptShape();
            for (var slot = 0; slot < length; slot++)
                recipes[expanded * length + slot].All = Simd.MultiplyAdd(
                    row.FirstFactorInLane,
                    recipes[key.First * length + slot].All,
                    row.SecondFactorInLane * recipes[key.Second * length + slot].All
                );
        }
    }

    /// <summary>Starts afresh from the recipes of the derivatives themselves.</summary>
    private void MakeRoom()
    {
        ReadOnlySpan<Jet> units =
        [
            new() { Value = 1 },
            new() { X = 1 },
            new() { Y = 1 },
            new() { XX = 1 },
            new() { XY = 1 },
            new() { YY = 1 },
            new ThirdDerivative(1, 0, 0, 0).ToJet(),
            new ThirdDerivative(0, 1, 0, 0).ToJet(),
            new ThirdDerivative(0, 0, 1, 0).ToJet(),
            new ThirdDerivative(0, 0, 0, 1).ToJet(),
        ];
        rowsWithRoom = rows.Length;
        recipes = new AlignedArray<Jet>(rowsWithRoom * RecipeLength);
        for (var slot = 0; slot < Slots; slot++)
        {
            for (var derivative = 0; derivative < derivatives; derivative++)
            {
                var place = derivative < Jet.Derivatives ? slot : Slots + slot;
                recipes[(FirstRowOf(slot) + derivative) * RecipeLength + place] = units[derivative];
            }
        }

        expanded = FirstMade;
    }
}
