;;; resolve-schemas-test.el --- What names mean in Terraform and Protocol Buffers  -*- lexical-binding: t; -*-

;;; Commentary:

;; numbered-testing.el explains the marks.

;;; Code:

(require 'numbered-testing)

(ert-deftest resolve-terraform-references ()
  (numbered-testing-check
   '(("net/main.tf" "«1variable \"«2region\" {}\noutput \"«3id\" { value = var.‸2region }")
     ("variables.tf" "variable \"«4region\" {}
locals {
  «5region = 1
  id = 2
}
resource \"host\" \"«6my-web\" {}
data \"host\" \"«7my-web\" {}")
     ("a.tfvars" "‸4region = 1")
     ("main.tf" "module \"«8net\" {
  source = \"./‸1net\"
  ‸2region = \"${var.‸4region}-${1 + local.‸5region}\"
}
resource \"a\" \"b\" {
  c = [for «9region in module.‸8net[0].‸3id : ‸9region]
  d = f(host.my-‸6web.‸0id, data.host.‸7my-web)
  dynamic \"«10rule\" {
    content { e = ‸10rule.value }
  }
}"))))

(ert-deftest resolve-terraform-installed-modules ()
  (numbered-testing-check
   '((".gitignore" ".terraform")
     (".terraform/modules/modules.json"
      "{\"Modules\": [{\"Source\": \"example.org/acme/net/cloud\", \"Dir\": \".terraform/modules/n\"}]}")
     (".terraform/modules/n/main.tf" "«1variable \"«2size\" {}")
     ("main.tf" "variable \"size\" {}
module \"n\" {\n  source = \"acme/‸1net/cloud\"\n  ‸2size = 1\n}
module \"m\" {\n  source = \"acme/missing/cloud\"\n  ‸0size = 1\n}"))))

(ert-deftest resolve-protobuf-packages ()
  (numbered-testing-check
   '(("z.proto" "package z; message Line {} message Money {} message Kind {}")
     ("protos/shop/money.proto" "«1package shop.types;
message «2Money { enum «3Kind { A = 0; } }
extend Options { int32 «4unit = 1; }")
     ("protos/shop/basket.proto" "package shop.v1;
import \"shop/‸1money.proto\";
message «5Line {}
message Basket {
  message «6Line {}
  repeated ‸6Line lines = 1 [(shop.types.‸4unit) = 1];
  map<string, types.‸2Money> prices = 2;
  .shop.types.Money.‸3Kind kind = 3;
}
service Shop { rpc Add(‸5Line) returns (Basket.‸6Line); }"))))

(provide 'resolve-schemas-test)
;;; resolve-schemas-test.el ends here
