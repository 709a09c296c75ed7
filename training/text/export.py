"""Write a checkpoint of the line network as ONNX."""

import argparse
import io
from pathlib import Path

import onnx
import torch

from inkd.text.features import AROUND_CHANNELS, PATH_CHANNELS, STEPS_PER_FRAME
from training.half_precision import halve
from training.text.network import LineNetwork


class _WithHidden(LineNetwork):
    """Also gives what the last layer sees, which adaptation to a writer works on."""

    def forward(self, path: torch.Tensor, around: torch.Tensor) -> tuple[torch.Tensor, ...]:
        hidden = self.hidden(path[:, None], around[:, None])[:, 0]
        return self.letters(hidden).log_softmax(-1), hidden


def export(checkpoint: Path, out: Path) -> None:
    network = _WithHidden().eval()
    network.load_state_dict(torch.load(checkpoint)["network"])
    example = torch.zeros(8 * STEPS_PER_FRAME, PATH_CHANNELS), torch.zeros(8, AROUND_CHANNELS)
    file = io.BytesIO()
    torch.onnx.export(
        network,
        example,
        file,
        input_names=["path", "around"],
        output_names=["scores", "hidden"],
        dynamic_axes={"path": [0], "around": [0], "scores": [0], "hidden": [0]},
        dynamo=False,
        opset_version=17,
    )
    model = onnx.load_from_string(file.getvalue())
    halve(model.graph)
    model.model_version = 1
    out.with_suffix(".part").write_bytes(model.SerializeToString())
    out.with_suffix(".part").replace(out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkpoint", type=Path)
    parser.add_argument("--out", type=Path, default=Path("daemon/inkd/models/text.onnx"))
    args = parser.parse_args()
    export(args.checkpoint, args.out)


if __name__ == "__main__":
    main()
